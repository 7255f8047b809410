// Line charts, histograms and heat maps.
import { svg } from "../ui/dom.js";
import { short } from "../ui/format.js";
import { cellAt, extent } from "./axis.js";
import { seriesStyle } from "./colour.js";
import { figure } from "./figure.js";
import { cover, line, raster } from "./marks.js";

/** @import { Axis } from "./axis.js" */
/** @import { ColourBar, FigureSpec } from "./figure.js" */
/** @typedef {{name: string, values: (number | null)[]}} Series */

/**
 * An axis from 0 to 1, widened if the series need it.
 * @param {string} label
 * @param {Series[]} series
 * @returns {Axis}
 */
export function unitAxis(label, series = []) {
  const { min, max } = extent(series.flatMap((s) => s.values));
  return { label, min: Math.min(0, min), max: Math.max(1, max) * 1.02 };
}

/** @param {Omit<FigureSpec, "draw">} spec @param {number[]} xs evenly spaced along spec.x @param {Series[]} series */
export function lineChart(spec, xs, series) {
  return figure({
    ...spec,
    legend: series.length > 1 ? series.map((s, i) => ({ name: s.name, ...seriesStyle(i) })) : [],
    readout(x) {
      const i = cellAt(spec.x, xs.length, x);
      return `${short(xs[i], 4)}: ${series.map((s) => short(s.values[i])).join(", ")}`;
    },
    draw: (frame) => series.map((s, i) => line(frame, xs, s.values, seriesStyle(i))).reverse(),
  }).element;
}

/**
 * Draws each bin's series side by side.
 * @param {{title: string, note: string}} text
 * @param {number[]} edges
 * @param {Series[]} series
 */
export function histogram(text, edges, series) {
  const x = { label: "Score", min: edges[0], max: edges[edges.length - 1] };
  return figure({
    ...text,
    x,
    y: { label: "Events", min: 0, max: 1.05 * extent(series.flatMap((s) => s.values)).max, ticks: "count" },
    legend: series.map((s, i) => ({ name: s.name, colour: seriesStyle(i).colour, swatch: true })),
    readout(at) {
      const i = cellAt(x, edges.length - 1, at);
      return `${short(edges[i])} to ${short(edges[i + 1])}: ${series.map((s) => short(s.values[i])).join(", ")}`;
    },
    draw: (frame) =>
      series.map((s, k) =>
        s.values.map((n, i) => {
          const width = (frame.x(edges[i + 1]) - frame.x(edges[i]) - 1) / series.length;
          const top = frame.y(n ?? 0);
          return svg("rect", {
            x: frame.x(edges[i]) + k * width,
            y: top,
            width: Math.max(width, 0.5),
            height: frame.height - top,
            fill: seriesStyle(k).colour,
          });
        }),
      ),
  }).element;
}

/**
 * Fills the axes with equal cells. The spec's own draw, if any, goes on top.
 * @param {Omit<FigureSpec, "draw"> & {colour: ColourBar, draw?: FigureSpec["draw"]}} spec
 * @param {number} columns @param {number} rows @param {(column: number, row: number) => number | null} value row 0 is at the bottom
 */
export function heatMap(spec, columns, rows, value) {
  const image = raster(columns, rows, value, spec.colour);
  return figure({
    ...spec,
    readout(x, y) {
      const place = spec.readout?.(x, y) ?? `${short(x)}, ${short(y)}`;
      return `${place}: ${short(value(cellAt(spec.x, columns, x), cellAt(spec.y, rows, y)))}`;
    },
    draw: (frame) => [cover(frame, image), spec.draw?.(frame)],
  });
}
