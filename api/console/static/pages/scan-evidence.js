// A scan's evidence for one template over a span of time: beam, pseudospectrograms and detection trace.
import { bandAxis, cellAt, clamp, extent, timeAxis } from "../plot/axis.js";
import { heatMap } from "../plot/charts.js";
import { diverging, sequential, seriesStyle } from "../plot/colour.js";
import { figure } from "../plot/figure.js";
import { brush } from "../plot/gestures.js";
import { line } from "../plot/marks.js";
import { card, hint, toolbar } from "../ui/blocks.js";
import { button, choice } from "../ui/controls.js";
import { fill, h, svg } from "../ui/dom.js";
import { region } from "../ui/feedback.js";
import { isoTime, parseTime, short, time } from "../ui/format.js";
import { remember } from "../ui/route.js";

/** @import { Frame } from "../plot/figure.js" */

const margin = { left: 66, right: 74 };
const windowsRoundDetection = 16;
const mostMarked = 1000;
const crowded = 150;
// Evidence is computed afresh, so a long scan opens on its beginning.
const firstHops = 250_000;

export class Evidence {
  /** Is called when the span changes. */
  moved = () => {};

  /**
   * @param {Page} page
   * @param {string} scan
   * @param {Schema<"ScanResult">} result
   * @param {number} windowS
   * @param {string} [template] to start with
   */
  constructor({ api, query }, scan, result, windowS, template) {
    this.scan = scan;
    this.windowMs = 1000 * windowS;
    this.whole = { from: parseTime(result.start), to: parseTime(result.end) };
    const from = parseTime(query.get("from") ?? "") || this.whole.from;
    this.span = { from, to: parseTime(query.get("to") ?? "") || Math.min(this.whole.to, from + 1000 * result.hop_s * firstHops) };
    this.plots = region(api);
    this.caption = h("p", { role: "status" });
    const selector = choice(
      "Template",
      "template",
      result.templates.map((t) => t.template),
      query.get("template") ?? template,
      () => this.move(0, 1),
    );
    this.select = /** @type {HTMLSelectElement} */ (selector.querySelector("select"));
    this.element = card(
      null,
      h(
        "div",
        { class: "heading" },
        h("h2", {}, "Evidence"),
        toolbar(
          selector,
          button("←", () => this.move(-0.5, 1), { label: "Earlier" }),
          button("→", () => this.move(0.5, 1), { label: "Later" }),
          button("Zoom in", () => this.move(0, 0.5)),
          button("Zoom out", () => this.move(0, 2)),
          button("Show all", () => this.show(this.whole.from, this.whole.to)),
        ),
      ),
      this.plots.element,
      this.caption,
    );
    this.load();
  }

  /** @param {Schema<"Detection">} detection */
  focus(detection) {
    const [at, reach] = [parseTime(detection.onset), (windowsRoundDetection * this.windowMs) / 2];
    this.select.value = detection.template;
    this.show(at - reach, at + reach);
    fill(this.caption, h("strong", {}, time(detection.onset)), ` ${detection.evidence.reason}`);
    this.element.scrollIntoView({ block: "nearest" });
  }

  /** @param {number} shift as a share of the span @param {number} stretch */
  move(shift, stretch) {
    const length = this.span.to - this.span.from;
    const middle = this.span.from + length * (0.5 + shift);
    this.show(middle - (length * stretch) / 2, middle + (length * stretch) / 2);
  }

  /** @param {number} from @param {number} to */
  show(from, to) {
    const length = Math.min(Math.max(to - from, 2 * this.windowMs), this.whole.to - this.whole.from);
    const start = clamp((from + to - length) / 2, this.whole.from, this.whole.to - length);
    this.span = { from: start, to: start + length };
    remember({ template: this.select.value, ...this.times() });
    this.load();
    this.moved();
  }

  /** Returns the span that is shown, as the API takes it. */
  times() {
    return { from: isoTime(this.span.from), to: isoTime(this.span.to) };
  }

  load() {
    const span = this.times();
    fill(this.caption);
    // No more columns than pixels, or a one-column peak could fall between them.
    const columns = clamp(document.body.clientWidth - 240, 100, 1100);
    this.plots.load(async (api) => {
      const [evidence, found] = await Promise.all([
        api.get("/v1/arrays/{array}/scans/{id}/evidence", { id: this.scan, template: this.select.value, columns, ...span }),
        api.get("/v1/arrays/{array}/detections", { scan: this.scan, limit: mostMarked, ...span }),
      ]);
      return [
        plots(evidence, found.items, (frame) => brush(frame, (from, to) => this.show(from, to))),
        hint(
          "Drag across a plot to zoom. ▼ is a detection attributed by this template",
          found.items.length < crowded ? ", and ▽ any other. " : "; zoom in to see the others. ",
          found.next_cursor !== null && `Only the first ${mostMarked} detections were read.`,
        ),
      ];
    });
  }
}

/** @param {Schema<"ScanEvidence">} e @param {Schema<"Detection">[]} found @param {(frame: Frame) => Child} zoomer */
function plots(e, found, zoomer) {
  const x = timeAxis(parseTime(e.start), parseTime(e.end));
  const n = e.statistic.length;
  const times = e.statistic.map((_, i) => x.min + ((i + 0.5) * (x.max - x.min)) / n);
  const shared = { x: { ...x, label: "" }, margin, height: 110, readout: (/** @type {number} */ at) => time(at) };
  /** @param {(number | null)[]} values */
  const reach = (values) => Math.max(-extent(values).min, extent(values).max) || 1;
  /** @param {string} title @param {(number | null)[][]} values @param {import("../plot/figure.js").ColourBar} colour */
  const spectrogram = (title, values, colour) =>
    heatMap(
      { ...shared, title, colour, y: bandAxis(e.frequencies_hz), draw: zoomer },
      n,
      e.frequencies_hz.length,
      (column, band) => values[column][band],
    ).element;
  const [beamPeak, sPeak] = [1.05 * reach([...e.beam_min, ...e.beam_max]), reach(e.s.flat())];
  const unit = 10 ** (3 * Math.floor(Math.log10(beamPeak) / 3));
  const statistic = extent([...e.statistic, ...e.threshold, 0]);
  const room = statistic.max - statistic.min;
  /** @param {Schema<"Detection">} d */
  const own = (d) => d.template === e.template && d.verdict === "attributed";

  return h(
    "div",
    { class: "aligned" },
    figure({
      ...shared,
      title: `Beam steered by ${e.template}`,
      height: 80,
      y: { label: unit === 1 ? "Amplitude" : `Ampl. / ${unit.toExponential(0)}`, min: -beamPeak / unit, max: beamPeak / unit },
      draw: (frame) => [svg("path", { class: "trace", d: envelope(frame, times, e, unit) }), zoomer(frame)],
    }).element,
    spectrogram("Pseudospectrogram P: the share of power that the template captures", e.p, {
      label: "P",
      min: 0,
      max: 1,
      palette: sequential,
    }),
    spectrogram("Its transient form, S = (P⁺ − P⁻) P⁺", e.s, { label: "S", min: -sPeak, max: sPeak, palette: diverging }),
    figure({
      ...shared,
      title: "Detection trace",
      x,
      height: 130,
      y: { label: "Statistic", min: statistic.min - 0.04 * room, max: statistic.max + 0.2 * room },
      legend: [
        { name: "statistic", ...seriesStyle(0) },
        { name: "threshold", ...seriesStyle(1) },
      ],
      readout: (at) => `${time(at)}: ${short(e.statistic[cellAt(x, n, at)])}`,
      draw: (frame) => [
        line(frame, times, e.statistic, seriesStyle(0)),
        line(frame, times, e.threshold, seriesStyle(1)),
        found
          .filter((d) => own(d) || found.length < crowded)
          .map((d) =>
            svg(
              "path",
              { d: `M${frame.x(parseTime(d.onset))},12l-4.5,-9h9z`, class: own(d) ? "pick own" : "pick" },
              svg("title", {}, `${time(d.onset)}: ${d.template}, ${d.verdict}`),
            ),
          ),
        zoomer(frame),
      ],
    }).element,
  );
}

/**
 * Joins each column's least and greatest beam values into one path.
 * @param {Frame} frame
 * @param {number[]} times
 * @param {Schema<"ScanEvidence">} e
 * @param {number} unit
 */
function envelope({ x, y }, times, e, unit) {
  return times
    .map((at, i) => {
      const [low, high] = [e.beam_min[i], e.beam_max[i]];
      return low === null || high === null
        ? ""
        : `${e.beam_min[i - 1] == null ? "M" : "L"}${x(at).toFixed(1)},${y(low / unit).toFixed(1)}V${y(high / unit).toFixed(1)}`;
    })
    .join("");
}
