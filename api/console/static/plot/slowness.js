// Maps over slowness: FK, relative FK and the array's response.
import { button } from "../ui/controls.js";
import { svg } from "../ui/dom.js";
import { fixed, short } from "../ui/format.js";
import { cellAt, cellAxis, clamp, extent } from "./axis.js";
import { sequential } from "./colour.js";
import { figure } from "./figure.js";
import { nameTags, raster } from "./marks.js";

/**
 * @typedef {object} SlownessSpec
 * @property {string} title
 * @property {Child} note
 * @property {boolean} [offsets] whether the axes are offsets from another slowness
 * @property {Schema<"FkPeak">} [peak] marked with a cross, and zoomed in on
 * @property {Schema<"FkPeak">[]} [templates] marked with diamonds, the first filled
 * @property {number} [limitSKm] the radius of a dashed circle
 * @property {number} [zoom] to start with
 */

const greatestZoom = 16;

/** @param {Schema<"SlownessMap">} grid @param {SlownessSpec} options */
export function slownessMap(grid, { title, note, offsets, peak, templates = [], limitSKm, zoom = 1 }) {
  const quantity = offsets ? "slowness offset" : "slowness";
  const n = grid.axis_s_km.length;
  const whole = cellAxis("", grid.axis_s_km);
  const colour = { label: "Share of power", min: 0, max: extent(grid.power.flat()).max || 1, palette: sequential };
  const image = raster(n, n, (east, north) => grid.power[north][east], colour);
  const points = templates.map((t) => ({ x: t.east_s_km, y: t.north_s_km, name: t.template ?? "" }));

  /** @param {string} direction @param {number} centre */
  function axis(direction, centre = 0) {
    const reach = whole.max / zoom;
    const middle = clamp(centre, whole.min + reach, whole.max - reach);
    return { label: `${direction} ${quantity} (s/km)`, min: middle - reach, max: middle + reach };
  }
  const axes = () => ({ x: axis("East", peak?.east_s_km), y: axis("North", peak?.north_s_km) });
  /** @param {number} factor */
  const magnify = (factor) => () => {
    zoom = clamp(zoom * factor, 1, greatestZoom);
    Object.assign(spec, axes());
    map.redraw();
  };
  /** @type {import("./figure.js").FigureSpec} */
  const spec = {
    title,
    note,
    colour,
    height: "square",
    ...axes(),
    tools: [button("+", magnify(2), { label: `Zoom in on ${title}` }), button("−", magnify(0.5), { label: `Zoom out of ${title}` })],
    readout: (east, north) =>
      `${fixed(((Math.atan2(east, north) * 180) / Math.PI + 360) % 360, 0)}°, ${short(Math.hypot(east, north))} s/km: ` +
      fixed(grid.power[cellAt(whole, n, north)][cellAt(whole, n, east)]),
    draw: (frame) => [
      svg("image", { href: image, x: frame.x(whole.min), y: frame.y(whole.max), width: frame.width * zoom, height: frame.height * zoom }),
      svg("path", { d: `M${frame.x(0)},0V${frame.height}M0,${frame.y(0)}H${frame.width}`, class: "crosshair" }),
      !!limitSKm && outlined("circle", { cx: frame.x(0), cy: frame.y(0), r: frame.x(limitSKm) - frame.x(0), "stroke-dasharray": "4 3" }),
      points
        .map((p, i) =>
          svg(
            "path",
            { d: `M${frame.x(p.x)},${frame.y(p.y) - 5}l5,5l-5,5l-5,-5z`, class: i ? "marker" : "marker best" },
            svg("title", {}, `${p.name}: ${fixed(templates[i].power)}`),
          ),
        )
        .reverse(),
      peak && outlined("path", { d: `M${frame.x(peak.east_s_km) - 5},${frame.y(peak.north_s_km)}h10m-5,-5v10` }),
      nameTags(frame, points, "over"),
    ],
  };
  const map = figure(spec);
  return map.element;
}

/**
 * A white line edged with black, which shows on any colour.
 * @param {"circle" | "path"} tag
 * @param {import("../ui/dom.js").Attributes} shape
 */
const outlined = (tag, shape) => [svg(tag, { ...shape, class: "edge" }), svg(tag, { ...shape, class: "core" })];
