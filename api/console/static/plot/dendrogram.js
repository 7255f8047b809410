// A dendrogram with a movable cut, above its similarity matrix.
import { set, svg } from "../ui/dom.js";
import { fixed, time } from "../ui/format.js";
import { cellAt, clamp, extent } from "./axis.js";
import { heatMap } from "./charts.js";
import { sequential, seriesStyle } from "./colour.js";
import { figure } from "./figure.js";
import { onDrag, slider } from "./gestures.js";

/** The leaves from `first`, in the dendrogram's order, that join at a cut. @typedef {{first: number, size: number}} Group */

const cutStep = 0.005;
const layout = { maxWidth: 560, margin: { left: 56, right: 74 } };

export class Dendrogram {
  /** @param {Schema<"Clustering">} result @param {number} cut @param {(cut: number) => void} moved */
  constructor(result, cut, moved) {
    this.result = result;
    this.cut = cut;
    const n = result.order.length;
    /** Leaves, then merges, as the API numbers them. */
    this.nodes = result.order.map(() => ({ first: 0, size: 1, x: 0, similarity: 1, parent: -Infinity }));
    result.order.forEach((leaf, at) => Object.assign(this.nodes[leaf], { first: at, x: at + 0.5 }));
    for (const { left, right, similarity, size } of result.merges) {
      const [a, b] = [this.nodes[left], this.nodes[right]];
      a.parent = b.parent = similarity;
      this.nodes.push({ first: Math.min(a.first, b.first), size, x: (a.x + b.x) / 2, similarity, parent: -Infinity });
    }
    const { min, max } = extent([...result.merges.map((m) => m.similarity), cut]);
    const pad = Math.max(0.01, (max - min) / 12);
    const y = { label: "Similarity", min: Math.min(1, max + pad), max: Math.max(0, min - pad) };
    /** @param {number} value */
    this.limit = (value) => Number(clamp(value, Math.max(y.max, 0.001), y.min).toFixed(3));
    this.tree = figure({
      ...layout,
      title: "Dendrogram",
      height: 190,
      y,
      x: { label: "", min: 0, max: n, ticks: [] },
      readout: (x) => this.describe(x),
      draw: (frame) => [this.drawBranches(frame), this.drawCut(frame, moved)],
    });
    this.matrix = result.similarity && this.makeMatrix(result.similarity);
  }

  /** Returns the clusters at the cut, largest first. Smaller groups are outliers. @returns {Group[]} */
  clusters() {
    return this.nodes
      .filter((node) => node.similarity >= this.cut && node.parent < this.cut && node.size >= this.result.min_size)
      .sort((a, b) => b.size - a.size || a.first - b.first);
  }

  /** @param {number} cut */
  show(cut) {
    this.cut = cut;
    this.tree.redraw();
    this.matrix?.redraw();
  }

  /** @param {number} position */
  describe(position) {
    const { order, arrivals } = this.result;
    const arrival = arrivals[order[cellAt({ label: "", min: 0, max: order.length }, order.length, position)]];
    return `${arrival.source ?? "unlabelled"} ${time(arrival.onset).slice(0, 19)}`;
  }

  /** @param {import("./figure.js").Frame} frame */
  drawBranches({ x, y }) {
    const n = this.result.order.length;
    const clusters = this.clusters();
    const owners = new Int32Array(n).fill(-1);
    clusters.forEach((c, i) => owners.fill(i, c.first, c.first + c.size));
    const byOwner = Map.groupBy(this.result.merges, (m) => (m.similarity >= this.cut ? owners[this.nodes[m.left].first] : -1));
    return [...byOwner].map(([owner, merges]) =>
      svg("path", {
        class: owner < 0 ? "branch loose" : "branch",
        stroke: owner >= 0 && clusterColour(owner),
        d: merges
          .map((m) => {
            const [a, b] = [this.nodes[m.left], this.nodes[m.right]];
            return `M${x(a.x)},${y(a.similarity)}V${y(m.similarity)}H${x(b.x)}V${y(b.similarity)}`;
          })
          .join(""),
      }),
    );
  }

  /** @param {import("./figure.js").Frame} frame @param {(cut: number) => void} moved */
  drawCut(frame, moved) {
    const label = svg("text", { x: 5, y: -5, class: "tag" });
    const mark = svg(
      "g",
      {},
      svg("rect", { y: -4, width: frame.width, height: 8, class: "window" }),
      svg("line", { x2: frame.width, class: "onset" }),
      label,
    );
    /** @param {number} cut */
    const place = (cut) => {
      label.textContent = `cut ${fixed(cut)}`;
      return set(mark, {
        transform: `translate(0,${frame.y(cut)})`,
        "aria-valuenow": cut,
        "aria-valuemin": 0,
        "aria-valuemax": 1,
        "aria-orientation": "vertical",
      });
    };
    onDrag(
      frame,
      (_, [, to]) => place(this.limit(to)),
      (_, [, to]) => moved(this.limit(to)),
    );
    slider(mark, "Cut", (steps) => moved(this.limit(this.cut - steps * cutStep))); // up the page is less similar
    return place(this.cut);
  }

  /** @param {number[][]} similarity */
  makeMatrix(similarity) {
    const { order } = this.result;
    const n = order.length;
    return heatMap(
      {
        ...layout,
        title: "Similarity",
        height: "square",
        x: { label: "Arrival, in the dendrogram's order", min: 0, max: n, ticks: "count" },
        y: { label: "Arrival", min: n, max: 0, ticks: "count" },
        colour: {
          label: "Similarity",
          min: Math.min(0.99, extent(similarity.map((row) => Math.min(...row))).min),
          max: 1,
          palette: sequential,
        },
        readout: (x, y) => `${this.describe(x)}, ${this.describe(y)}`,
        draw: ({ x, y }) =>
          this.clusters().map((c, i) => [
            ["edge", "core"].map((kind) =>
              svg("rect", { x: x(c.first), y: y(c.first), width: x(c.size), height: y(c.size), class: `${kind} thin` }),
            ),
            x(c.size) > 12 && svg("text", { x: x(c.first + c.size) - 3, y: y(c.first) + 12, "text-anchor": "end", class: "over" }, i + 1),
          ]),
      },
      n,
      n,
      (column, row) => similarity[order[n - 1 - row]][order[column]],
    );
  }
}

/** Grey is kept for outliers. @param {number} i */
export const clusterColour = (i) => seriesStyle(i % 6).colour;
