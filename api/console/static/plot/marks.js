// What is drawn inside a figure's frame.
import { h, svg } from "../ui/dom.js";
import { clamp } from "./axis.js";

/** @import { ColourBar, Frame } from "./figure.js" */

/**
 * A line, which breaks where a value is missing. A point with no neighbour shows as a dot.
 * @param {Frame} frame @param {number[]} xs @param {(number | null)[]} ys @param {{colour: string, dash?: string}} style
 */
export function line({ x, y }, xs, ys, { colour, dash }) {
  const steps = ys.map((value, i) => {
    if (value === null) return "";
    const point = `${x(xs[i]).toFixed(1)},${y(value).toFixed(1)}`;
    return ys[i - 1] == null ? `M${point}h0` : `L${point}`;
  });
  return svg("path", { d: steps.join(""), class: "line", stroke: colour, "stroke-dasharray": dash });
}

/**
 * Paints a grid of values, and returns it as a data URL. Row 0 is at the bottom, and a missing value is transparent.
 * @param {number} columns @param {number} rows @param {(column: number, row: number) => number | null} value @param {ColourBar} bar
 */
export function raster(columns, rows, value, bar) {
  const image = new ImageData(columns, rows);
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      const v = value(column, row);
      if (v === null) continue;
      const at = 4 * ((rows - 1 - row) * columns + column);
      image.data.set(bar.palette((v - bar.min) / (bar.max - bar.min)), at);
      image.data[at + 3] = 255;
    }
  }
  const canvas = h("canvas", { width: columns, height: rows });
  canvas.getContext("2d")?.putImageData(image, 0, 0);
  return canvas.toDataURL();
}

/**
 * Stretches a raster over the frame.
 * @param {Frame} frame
 * @param {string} image
 */
export const cover = ({ width, height }, image) =>
  svg("image", { href: image, width, height, preserveAspectRatio: "none", class: "cells" });

/**
 * Names points, each on the first side where the name fits. Earlier points go first, and any
 * but the first that has no room, or cannot be told from an earlier one, goes unnamed.
 * @param {Frame} frame @param {{x: number, y: number, name: string}[]} points @param {string} kind the text's class
 */
export function nameTags({ x, y, width, height }, points, kind, gap = 9) {
  const taken = points.map((p) => [x(p.x) - 4, y(p.y) - 4, 8, 8]);
  return points.map((p, i) => {
    if (points.slice(0, i).some((q) => Math.hypot(x(p.x) - x(q.x), y(p.y) - y(q.y)) < gap)) return null;
    const w = 6.3 * p.name.length;
    const places = [
      [gap, -6],
      [-gap - w, -6],
      [-w / 2, -gap - 12],
      [-w / 2, gap],
      [gap, gap],
      [gap, -gap - 12],
    ].map(([dx, dy]) => [x(p.x) + dx, y(p.y) + dy, w, 12]);
    const place =
      places.find(
        ([left, top]) =>
          left === clamp(left, 0, width - w) &&
          top === clamp(top, 0, height - 12) &&
          taken.every(([l, t, tw, th]) => left >= l + tw || left + w <= l || top >= t + th || top + 12 <= t),
      ) ??
      (i === 0 && places[0]);
    if (!place) return null;
    taken.push(place);
    return svg("text", { x: place[0], y: place[1] + 10, class: kind }, p.name);
  });
}
