// A scan's detections: filtering, export, and promotion to arrivals.
import { badge, card, empty, toolbar } from "../ui/blocks.js";
import { button, checkbox, choice } from "../ui/controls.js";
import { fill, h } from "../ui/dom.js";
import { region } from "../ui/feedback.js";
import { download } from "../ui/files.js";
import { fixed, probability, time, words } from "../ui/format.js";
import { link, remember } from "../ui/route.js";
import { pagedTable } from "../ui/table.js";
import { labelDialog } from "./label.js";

/** @param {Page} page @param {string} scan @param {Schema<"ScanResult">} result @param {import("./scan-evidence.js").Evidence} evidence */
export function detections({ api, query }, scan, result, evidence) {
  const chosen = { show: query.get("show") ?? "", of: query.get("of") ?? "" };
  let inView = query.has("in_view");
  const list = region(api, h("div", { class: "stack tall" }));
  const filters = () => ({
    scan,
    template: chosen.of,
    ...(inView && evidence.times()),
    ...(chosen.show === "screened" ? { screened: true } : { verdict: /** @type {Schema<"Verdict">} */ (chosen.show) }),
  });
  const load = () =>
    list.load((own) =>
      pagedTable(
        (paging) => own.get("/v1/arrays/{array}/detections", { ...filters(), ...paging }),
        {
          "Onset (UTC)": (d) =>
            h("button", { type: "button", class: "link", title: "Show its evidence", onclick: () => evidence.focus(d) }, time(d.onset)),
          Verdict: (d) => h("span", { title: d.evidence.reason }, badge(d.screened ? `screened: ${words(d.screened)}` : d.verdict)),
          "Best template": (d) => (d.version ? link(d.template, "templates", d.template, { version: d.version }) : d.template),
          ">Statistic": (d) => fixed(d.statistic),
          ">Threshold": (d) => fixed(d.threshold),
          ">Score": (d) => fixed(d.score),
          ">p": (d) => probability(d.evidence.p_value),
          ">SNR": (d) => fixed(d.snr, 1),
          ">Sensors": (d) => d.sensors.length,
          Arrival: (d) => promotion(api, d),
        },
        empty(
          "No such detections",
          "Try another filter. If the detection trace shows peaks under the threshold, scan again with a lower one.",
        ),
      ),
    );
  /** @param {keyof typeof chosen} key */
  const setter = (key) => (/** @type {string} */ value) => {
    chosen[key] = value;
    remember(chosen);
    load();
  };
  /** @param {string} format @param {string} ending */
  const exporter = (format, ending) => () =>
    download(api.open("/v1/arrays/{array}/detections/export", { ...filters(), format }), `${api.array}-detections.${ending}`);
  evidence.moved = () => inView && load();
  load();
  return card(
    null,
    h(
      "div",
      { class: "heading" },
      h("h2", {}, "Detections"),
      toolbar(
        checkbox("Only the span above", "in_view", inView, (checked) => {
          inView = checked;
          remember({ in_view: checked ? 1 : null });
          load();
        }),
        choice(
          "Show",
          "show",
          [["", "All"], "attributed", "ambiguous", "unknown", ["screened", "screened out"]],
          chosen.show,
          setter("show"),
        ),
        choice("Of", "of", [["", "Any template"], ...result.templates.map((t) => t.template)], chosen.of, setter("of")),
        button("CSV", exporter("csv", "csv"), { label: "Download CSV" }),
        button("QuakeML", exporter("quakeml", "xml"), { label: "Download QuakeML" }),
      ),
    ),
    list.element,
  );
}

/** @param {Page["api"]} api @param {Schema<"Detection">} d */
function promotion(api, d) {
  const cell = h("span");
  /** @param {string} id */
  const stored = (id) => fill(cell, link("Stored", "arrivals", id));
  /** @param {Schema<"Review">} label */
  const store = async (label) => stored((await api.send("post", "/v1/arrays/{array}/detections/{id}/promote", { id: d.id }, label)).id);
  const ask = () => labelDialog(api, { source: d.source ?? d.template, phase: d.phase || undefined }, store);
  return d.arrival ? stored(d.arrival) : fill(cell, button("Promote…", ask, { role: "curate" }));
}
