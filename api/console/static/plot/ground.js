// Maps on the ground: sensors, and complex values at sensors or at pairs of them.
import { svg } from "../ui/dom.js";
import { fixed, short, stationNames } from "../ui/format.js";
import { clamp, extent } from "./axis.js";
import { css, cyclic } from "./colour.js";
import { figure } from "./figure.js";
import { nameTags } from "./marks.js";

/** @typedef {{east_km: number, north_km: number}} Place */
/** @typedef {Place & {name: string, size: number, phaseDeg: number}} Phasor */

/** Returns axes of equal scale round some places, in metres if they lie close together. @param {Place[]} places */
function mapAxes(places, quantity = "") {
  const [east, north] = [extent(places.map((p) => p.east_km)), extent(places.map((p) => p.north_km))];
  const reachKm = 0.62 * Math.max(east.max - east.min, north.max - north.min) || 1;
  const [perKm, unit] = reachKm < 0.5 ? [1000, "m"] : [1, "km"];
  /** @param {string} name @param {{min: number, max: number}} range */
  const axis = (name, { min, max }) => ({
    label: `${name}${quantity} (${unit})`,
    min: perKm * ((min + max) / 2 - reachKm),
    max: perKm * ((min + max) / 2 + reachKm),
  });
  return { x: axis("East", east), y: axis("North", north), perKm };
}

/** @param {Schema<"Sensor">[]} sensors */
export function sensorMap(sensors) {
  const { x, y, perKm } = mapAxes(sensors);
  const stations = stationNames(sensors.map((s) => s.id));
  const points = sensors.map((s, i) => ({ x: s.east_km * perKm, y: s.north_km * perKm, name: stations[i] }));
  return figure({
    title: "Sensors",
    x,
    y,
    height: "square",
    draw: (frame) => [
      points.map((p, i) =>
        svg("path", { d: `M${frame.x(p.x)},${frame.y(p.y) - 6}l5.5,10h-11z`, class: "sensor" }, svg("title", {}, sensors[i].id)),
      ),
      nameTags(frame, points, "tag"),
    ],
  }).element;
}

/**
 * Draws each value as a disc whose radius is its size and whose colour is its phase. Where the
 * discs are few, a hand repeats the phase, anticlockwise from east.
 * @param {{title: string, note: Child, quantity?: string}} text @param {Phasor[]} values @param {number} fullSize that of the largest disc
 */
export function phasorMap({ title, note, quantity }, values, fullSize) {
  const { x, y, perKm } = mapAxes(values, quantity);
  const phaseTicks = [-180, -90, 0, 90, 180].map((at) => ({ at, text: String(at).replace("-", "−") }));
  return figure({
    title,
    note,
    x,
    y,
    height: "square",
    colour: { label: "Phase (°)", min: -180, max: 180, ticks: phaseTicks, palette: cyclic },
    draw(frame) {
      const fullRadius = clamp((0.24 * frame.width) / Math.sqrt(values.length), 2.5, 20);
      return values
        .toSorted((a, b) => b.size - a.size)
        .map((v) => {
          const [cx, cy, r] = [frame.x(v.east_km * perKm), frame.y(v.north_km * perKm), (fullRadius * v.size) / fullSize];
          const angle = (v.phaseDeg * Math.PI) / 180;
          return svg(
            "g",
            { class: "phasor" },
            svg("title", {}, `${v.name}: ${short(v.size)} at ${fixed(v.phaseDeg, 0)}°`),
            svg("circle", { cx, cy, r, fill: css(cyclic, (v.phaseDeg + 180) / 360) }),
            fullRadius > 7 &&
              svg("path", {
                d: `M${cx},${cy}l${r * Math.cos(angle)},${-r * Math.sin(angle)}`,
                stroke: Math.abs(v.phaseDeg) > 100 ? "#fff" : "#111",
              }),
          );
        });
    },
  }).element;
}
