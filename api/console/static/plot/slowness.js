// Maps over slowness: FK, relative FK and the array's response.
import { svg } from "../ui/dom.js";
import { fixed, short } from "../ui/format.js";
import { cellAxis, extent } from "./axis.js";
import { heatMap } from "./charts.js";
import { sequential } from "./colour.js";
import { nameTags } from "./marks.js";

/**
 * @typedef {object} SlownessSpec
 * @property {string} title
 * @property {Child} note
 * @property {boolean} [offsets] whether the axes are offsets from another slowness
 * @property {Schema<"FkPeak">} [peak] marked with a cross
 * @property {Schema<"FkPeak">[]} [templates] marked with diamonds, the first filled
 * @property {number} [limitSKm] the radius of a dashed circle
 */

/** @param {Schema<"SlownessMap">} grid @param {SlownessSpec} spec */
export function slownessMap(grid, { title, note, offsets, peak, templates = [], limitSKm }) {
  const quantity = offsets ? "slowness offset" : "slowness";
  const n = grid.axis_s_km.length;
  const points = templates.map((t) => ({ x: t.east_s_km, y: t.north_s_km, name: t.template ?? "" }));
  return heatMap({
    title,
    note,
    height: "square",
    smooth: true,
    x: cellAxis(`East ${quantity} (s/km)`, grid.axis_s_km),
    y: cellAxis(`North ${quantity} (s/km)`, grid.axis_s_km),
    colour: { label: "Share of power", min: 0, max: extent(grid.power.flat()).max || 1, palette: sequential },
    readout: (east, north) => `${fixed((Math.atan2(east, north) * 180 / Math.PI + 360) % 360, 0)}°, ${short(Math.hypot(east, north))} s/km`,
    draw: (frame) => [
      svg("path", { d: `M${frame.x(0)},0V${frame.height}M0,${frame.y(0)}H${frame.width}`, class: "crosshair" }),
      !!limitSKm && outlined("circle", { cx: frame.x(0), cy: frame.y(0), r: frame.x(limitSKm) - frame.x(0), "stroke-dasharray": "4 3" }),
      points.map((p, i) => svg("path", { d: `M${frame.x(p.x)},${frame.y(p.y) - 5}l5,5l-5,5l-5,-5z`, class: i ? "marker" : "marker best" },
        svg("title", {}, `${p.name}: ${fixed(templates[i].power)}`))).reverse(),
      peak && outlined("path", { d: `M${frame.x(peak.east_s_km) - 7},${frame.y(peak.north_s_km)}h14m-7,-7v14` }),
      nameTags(frame, points, "over"),
    ],
  }, n, n, (east, north) => grid.power[north][east]).element;
}

/** A white line edged with black, which shows on any colour. @param {"circle" | "path"} tag @param {import("../ui/dom.js").Attributes} shape */
const outlined = (tag, shape) => [svg(tag, { ...shape, class: "edge" }), svg(tag, { ...shape, class: "core" })];
