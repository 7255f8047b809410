// The confusion matrix. It is a table of buttons, so that it can be read aloud and worked by keyboard.
import { blues, css } from "../plot/colour.js";
import { h, set } from "../ui/dom.js";
import { percent, short } from "../ui/format.js";

/** @typedef {{source: string, predicted: string}} Cell */

/** @param {Schema<"ClassifierResult">} result @param {Cell | undefined} initial @param {(cell: Cell | undefined) => void} chosen */
export function confusionMatrix(result, initial, chosen) {
  const counts = new Map(Object.entries(result.confusion).map(([source, row]) => [source, new Map(Object.entries(row))]));
  const scores = new Map(result.sources.map((s) => [s.source, s]));
  const rows = [...counts.keys()].sort();
  const columns = [...new Set([...rows, ...[...counts.values()].flatMap((row) => [...row.keys()])])];

  /** @param {string} source @param {string} predicted */
  function cell(source, predicted) {
    const n = counts.get(source)?.get(predicted);
    if (!n) return h("td");
    const share = n / (scores.get(source)?.total ?? n);
    const control = h(
      "button",
      {
        type: "button",
        "aria-label": `${source} given to ${predicted || "no source"}: ${short(n)}`,
        "aria-pressed": String(source === initial?.source && predicted === initial.predicted),
        onclick() {
          const press = control.ariaPressed !== "true";
          for (const other of element.querySelectorAll("button")) set(other, { "aria-pressed": String(press && other === control) });
          chosen(press ? { source, predicted } : undefined);
        },
      },
      Number(n.toFixed(1)),
    );
    Object.assign(control.style, { background: css(blues, share), color: share > 0.55 ? "#fff" : "#000" });
    return h("td", {}, control);
  }
  const element = h(
    "table",
    { class: "confusion" },
    h(
      "thead",
      {},
      h(
        "tr",
        {},
        h("td"),
        columns.map((name) => h("th", { scope: "col" }, h("span", {}, name || "none"))),
        ["Recall", "Precision"].map((name) => h("th", { scope: "col" }, h("span", {}, name))),
      ),
    ),
    h(
      "tbody",
      {},
      rows.map((source) =>
        h(
          "tr",
          {},
          h("th", { scope: "row" }, source),
          columns.map((predicted) => cell(source, predicted)),
          [scores.get(source)?.recall, scores.get(source)?.precision].map((share) => h("td", { class: "number" }, percent(share))),
        ),
      ),
    ),
  );
  return h("div", { class: "scroll" }, element);
}
