// A record section, with the recipe's window on it.
import { toolbar } from "../ui/blocks.js";
import { button, checkbox } from "../ui/controls.js";
import { h, set, svg } from "../ui/dom.js";
import { stationNames, time } from "../ui/format.js";
import { clamp, extent, roundStep, timeAxis } from "./axis.js";
import { figure } from "./figure.js";
import { onDrag, slider } from "./gestures.js";
import { delayS, outline, prepare } from "./signal.js";

/** @import { Frame, FigureSpec } from "./figure.js" */

const windowsInView = 5;

export class TraceView {
  /** The onset, or NaN while there is none. */
  onsetMs = NaN;
  /** The sensors that took part, once that is known. @type {string[] | undefined} */
  live;

  /**
   * @param {Schema<"Trace">[]} traces @param {Schema<"Recipe">} recipe
   * @param {(onsetMs: number) => void} [moved] makes the window movable, and is told where it is put
   */
  constructor(traces, recipe, moved) {
    this.recipe = recipe;
    this.moved = moved;
    this.windowMs = 1000 * recipe.window_s;
    this.sensors = [...Map.groupBy(traces, (t) => t.id)];
    this.rows = this.prepareRows(true);
    this.data = extent(this.rows.flat().flatMap((s) => [s.startMs, s.startMs + s.stepMs * s.samples.length]));
    const n = this.sensors.length;
    const rowPx = clamp(300 / n, 12, 40);
    const stations = stationNames(this.sensors.map(([id]) => id));
    /** @type {FigureSpec} */
    this.spec = {
      title: "Traces",
      note: [
        moved && "Drag the window, click an onset, or focus the window and use the arrow keys. ",
        "Each trace is scaled to its own peak",
        recipe.delays_s && ", and moved earlier by its sensor's delay",
        ".",
      ],
      x: timeAxis(this.data.min, this.data.max),
      y: { label: "", min: n - 0.3, max: -0.7, ticks: stations.map((text, at) => ({ at, text })) },
      height: rowPx * (n + 0.4),
      readout: (x) => time(x),
      draw: (frame) => [this.rows.map((_, row) => this.drawRow(frame, row)), this.drawWindow(frame)],
    };
    this.figure = figure(this.spec);
    this.element = h("div", { class: "traces" }, this.figure.element, this.controls());
  }

  /**
   * Moves the window, and brings it into view.
   * @param {number} onsetMs
   * @param {string[]} [live]
   */
  show(onsetMs, live) {
    const { min, max } = this.spec.x;
    const first = Number.isNaN(this.onsetMs);
    [this.onsetMs, this.live] = [onsetMs, live];
    if (first) this.view(onsetMs + this.windowMs / 2, windowsInView * this.windowMs);
    else this.view(onsetMs < min || onsetMs > max ? onsetMs : (min + max) / 2, max - min);
  }

  /** @param {number} centreMs @param {number} lengthMs */
  view(centreMs, lengthMs) {
    const length = Math.min(Math.max(lengthMs, this.windowMs), this.data.max - this.data.min);
    const from = clamp(centreMs - length / 2, this.data.min, this.data.max - length);
    if (!Number.isNaN(from)) this.spec.x = timeAxis(from, from + length);
    this.figure.redraw();
  }

  controls() {
    const length = () => this.spec.x.max - this.spec.x.min;
    const middle = () => this.spec.x.min + length() / 2;
    const focus = () => (this.onsetMs > this.spec.x.min && this.onsetMs < this.spec.x.max ? this.onsetMs : middle());
    return toolbar(
      button("←", () => this.view(middle() - length() / 2, length()), { label: "Earlier" }),
      button("→", () => this.view(middle() + length() / 2, length()), { label: "Later" }),
      button("Zoom in", () => this.view(focus(), length() / 2)),
      button("Zoom out", () => this.view(middle(), length() * 2)),
      button("Show all", () => this.view(middle(), Infinity)),
      checkbox(`Filter ${this.recipe.min_hz}–${this.recipe.max_hz} Hz (display only)`, "filtered", true, (filtered) => {
        this.rows = this.prepareRows(filtered);
        this.figure.redraw();
      }),
    );
  }

  /** @param {boolean} filtered */
  prepareRows(filtered) {
    return this.sensors.map(([id, traces]) =>
      traces.map((trace) => {
        const segment = prepare(trace, filtered ? this.recipe : undefined);
        return { ...segment, startMs: segment.startMs - 1000 * delayS(this.recipe, id) };
      }),
    );
  }

  /** @param {Frame} frame @param {number} row */
  drawRow({ x, y, width }, row) {
    const lines = this.rows[row].map((segment) => outline(segment, this.spec.x.min, this.spec.x.max, width));
    const peak = extent(lines.flat().map(([, value]) => Math.abs(value))).max || 1;
    const steps = lines.flatMap((points) =>
      points.map(([at, value], i) => {
        if (Number.isNaN(value)) return "";
        return `${i === 0 || Number.isNaN(points[i - 1][1]) ? "M" : "L"}${x(at).toFixed(1)},${y(row - (0.65 * value) / peak).toFixed(1)}`;
      }),
    );
    const out = this.live?.includes(this.sensors[row][0]) === false;
    return [
      svg("path", { d: steps.join(""), class: out ? "trace out" : "trace" }),
      out && svg("text", { x: 4, y: y(row) + 4, class: "tag" }, "left out"),
    ];
  }

  /** @param {Frame} frame */
  drawWindow(frame) {
    const leadMs = 1000 * this.recipe.lead_s;
    const pixels = (/** @type {number} */ ms) => frame.x(ms) - frame.x(0);
    const mark = svg(
      "g",
      {},
      svg("rect", { x: -pixels(leadMs), width: Math.max(2, pixels(this.windowMs)), height: frame.height, class: "window" }),
      svg("line", { y2: frame.height, class: "onset" }),
    );
    /** @param {number} ms */
    const place = (ms) =>
      set(
        mark,
        Number.isNaN(ms)
          ? { display: "none" }
          : {
              display: null,
              transform: `translate(${frame.x(ms)})`,
              "aria-valuenow": ms,
              "aria-valuetext": time(ms),
            },
      );
    const moved = this.moved;
    if (moved) {
      const grain = roundStep(this.windowMs / 500);
      /**
       * A drag that starts on the window carries it, and any other puts the onset under the pointer.
       * @param {number[]} from
       * @param {number[]} to
       */
      const target = ([from], [to]) => {
        const held = from >= this.onsetMs - leadMs && from <= this.onsetMs - leadMs + this.windowMs && from !== to;
        return grain * Math.round(clamp(held ? this.onsetMs + to - from : to, this.data.min, this.data.max) / grain);
      };
      onDrag(
        frame,
        (from, to) => place(target(from, to)),
        (from, to) => moved(target(from, to)),
      );
      slider(mark, "Onset", (steps) => moved(clamp(this.onsetMs + steps * roundStep(this.windowMs / 50), this.data.min, this.data.max)));
      set(mark, { "aria-valuemin": this.data.min, "aria-valuemax": this.data.max });
    }
    return place(this.onsetMs);
  }
}
