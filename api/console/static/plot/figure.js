// The frame of every plot: title, axes, colour bar, legend and read-out. It is drawn in SVG at
// the size that the page gives it, so text stays legible at any width.
import { fill, h, svg } from "../ui/dom.js";
import { scale, ticks } from "./axis.js";
import { saveSvg } from "./export.js";
import { raster } from "./marks.js";

/** @import { Axis, Scale } from "./axis.js" */
/** @typedef {Axis & {palette: import("./colour.js").Palette}} ColourBar */
/** @typedef {{name: string, colour: string, dash?: string, swatch?: boolean}} Key */
/**
 * The area inside the axes. Pixels count from its top left corner.
 * @typedef {{x: Scale, y: Scale, width: number, height: number, area: SVGSVGElement, locate: (event: MouseEvent) => number[]}} Frame
 */
/**
 * @typedef {object} FigureSpec
 * @property {string} title
 * @property {Child} [note] how to read it
 * @property {Axis} x
 * @property {Axis} y
 * @property {number | "square"} [height] of the area, in pixels
 * @property {number} [maxWidth] of the area
 * @property {{left?: number, right?: number}} [margin] to align figures with each other
 * @property {ColourBar} [colour]
 * @property {Key[]} [legend]
 * @property {Child} [tools] buttons beside the title
 * @property {(x: number, y: number) => string} [readout] describes the point under the pointer
 * @property {(frame: Frame) => Child} draw
 */

const characterPx = 6.4;
const colourBarPx = 74;
const top = 8;

/** Makes a figure. Change its spec and call redraw to update it. @param {FigureSpec} spec */
export function figure(spec) {
  const canvas = h("div", { class: "canvas" });
  canvas.style.minHeight = `${Number(spec.height) || 200}px`; // holds the page's shape until it is drawn
  const ruler = h("div");
  const readout = h("span", { class: "readout" });
  const saver = h(
    "button",
    { type: "button", class: "quiet", "aria-label": `Save “${spec.title}” as SVG`, onclick: () => saveSvg(canvas, spec.title) },
    "SVG",
  );
  const element = h(
    "figure",
    {},
    h("figcaption", {}, h("strong", {}, spec.title), readout, spec.tools, saver),
    ruler,
    canvas,
    spec.note ? h("p", { class: "muted" }, spec.note) : null,
  );
  function redraw() {
    if (ruler.clientWidth === 0) return;
    const focused = canvas.contains(document.activeElement);
    fill(canvas, render(spec, ruler.clientWidth, readout));
    if (focused) /** @type {SVGElement | null} */ (canvas.querySelector("[tabindex]"))?.focus({ preventScroll: true });
  }
  // The ruler has no height. Drawing changes the canvas's, so watching that would be a loop.
  new ResizeObserver(redraw).observe(ruler);
  return { element, redraw };
}

/** @param {FigureSpec} spec @param {number} available @param {HTMLElement} readout */
function render(spec, available, readout) {
  const square = spec.height === "square";
  const squareTicks = available > 520 ? 8 : 6; // the same both ways
  const yTicks = ticks(spec.y, square ? squareTicks : Math.max(5, Number(spec.height ?? 210) / 28));
  const left = spec.margin?.left ?? (spec.y.label ? 30 : 12) + characterPx * Math.max(square ? 5 : 3, ...yTicks.map((t) => t.text.length));
  const right = spec.margin?.right ?? (spec.colour ? colourBarPx : spec.x.ticks === "time" ? 26 : 14);
  const width = Math.max(60, Math.min(available - left - right, spec.maxWidth ?? (square ? 460 : Infinity)));
  const height = spec.height === "square" ? width : (spec.height ?? 210);
  const [x, y] = [scale(spec.x, 0, width), scale(spec.y, height, 0)];
  const xTicks = ticks(spec.x, square ? squareTicks : width / (spec.x.ticks === "time" ? 90 : 46));
  const bottom = top + height + (spec.x.label ? 42 : xTicks.length ? 22 : 4);
  const keys = legend(spec.legend ?? [], width + right);

  const area = svg("svg", { width, height, class: "area" });
  const root = svg("svg", { width: left + width + right, height: bottom + keys.height, role: "group", "aria-label": spec.title });
  /** @param {MouseEvent} event */
  const locate = (event) => {
    const box = root.getBoundingClientRect();
    return [x.invert(event.clientX - box.left - left), y.invert(event.clientY - box.top - top)];
  };
  fill(
    area,
    svg("rect", { width, height, class: "paper" }),
    Array.isArray(spec.y.ticks) ? null : yTicks.map((t) => svg("line", { x2: width, y1: y(t.at), y2: y(t.at), class: "grid" })),
    square && xTicks.map((t) => svg("line", { y2: height, x1: x(t.at), x2: x(t.at), class: "grid" })),
    spec.draw({ x, y, width, height, area, locate }),
  );
  area.addEventListener("pointermove", (event) => {
    const [atX, atY] = locate(event);
    fill(readout, spec.readout?.(atX, atY));
  });
  area.addEventListener("pointerleave", () => fill(readout));

  return fill(
    root,
    svg(
      "g",
      { transform: `translate(${left},${top})` },
      area,
      svg("rect", { width, height, class: "axis" }),
      xTicks.map((t) => [svg("path", { d: `M${x(t.at)},${height}v4`, class: "axis" }), text(t.text, x(t.at), height + 16, "middle")]),
      yTicks.map((t) => [svg("path", { d: `M0,${y(t.at)}h-4`, class: "axis" }), text(t.text, -7, y(t.at) + 4, "end")]),
      svg("text", { x: width / 2, y: height + 34, class: "label" }, spec.x.label),
      upright(spec.y.label, 12 - left, height / 2),
      spec.colour && colourBar(spec.colour, width + 10, height),
      svg("g", { transform: `translate(0,${bottom - top})` }, keys.marks),
    ),
  );
}

/** @param {ColourBar} bar @param {number} left @param {number} height */
function colourBar(bar, left, height) {
  const y = scale(bar, height, 0);
  const image = raster(1, 256, (_, row) => row / 255, { ...bar, min: 0, max: 1 });
  return [
    svg("image", { href: image, x: left, width: 10, height, preserveAspectRatio: "none" }),
    svg("rect", { x: left, width: 10, height, class: "axis" }),
    ticks(bar, 5).map((t) => text(t.text, left + 14, y(t.at) + 4, "start")),
    upright(bar.label, left + colourBarPx - 14, height / 2),
  ];
}

/**
 * Lays keys out in rows.
 * @param {Key[]} keys
 * @param {number} width
 */
function legend(keys, width) {
  let [x, y] = [0, 8];
  const marks = keys.map((key) => {
    const length = 46 + characterPx * key.name.length;
    if (x > 0 && x + length > width) [x, y] = [0, y + 17];
    const line = svg("path", {
      d: `M${x},${y}h22`,
      stroke: key.colour,
      "stroke-width": key.swatch ? 10 : 2,
      "stroke-dasharray": !key.swatch && key.dash,
    });
    x += length;
    return [line, text(key.name, x - length + 27, y + 4, "start")];
  });
  return { marks, height: keys.length ? y + 10 : 0 };
}

/** @param {string} content @param {number} x @param {number} y @param {string} anchor */
const text = (content, x, y, anchor) => svg("text", { x, y, "text-anchor": anchor }, content);

/** @param {string} content @param {number} x @param {number} y */
const upright = (content, x, y) => svg("text", { transform: `translate(${x},${y}) rotate(-90)`, class: "label" }, content);
