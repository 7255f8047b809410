// Scan: find every arrival from known sources in continuous data.
import { followDetections } from "../api/follow.js";
import { badge, card, facts, folded, hint, warnings } from "../ui/blocks.js";
import { choice, names, numberField, textField, timeField } from "../ui/controls.js";
import { fill, h } from "../ui/dom.js";
import { failure } from "../ui/feedback.js";
import { count, duration, fixed, moment, parseTime, percent, short, time, words } from "../ui/format.js";
import { table } from "../ui/table.js";
import { jobPage } from "./job.js";
import { detections } from "./scan-detections.js";
import { Evidence } from "./scan-evidence.js";
import { dataFields } from "./uploads.js";

const latestShown = 12;

/** @param {Page} page */
export function scanPage(page) {
  const { api } = page;
  const data = dataFields(api);
  return jobPage(page, {
    kind: "scan",
    title: "Scan",
    summary: "Slides the templates along continuous data, and judges each trigger.",
    fields: async () => [
      await data.fields(),
      choice("Recipe", "recipe", names(await api.all("/v1/arrays/{array}/recipes")), "default"),
      textField("Templates", "templates", { placeholder: "all that are active" }),
      folded(
        "More settings",
        h(
          "div",
          { class: "fields" },
          numberField("Hop (s)", "hop_s", {}, "Blank follows the window's length."),
          numberField("Threshold", "threshold", {}, "Blank follows the background."),
          timeField("From", "from"),
          timeField("To", "to"),
          textField(
            "Plane waves",
            "plane_waves",
            { placeholder: "118:0.125" },
            "Backazimuth (°) : slowness (s/km), in place of templates.",
          ),
        ),
      ),
    ],
    start: async (values, progress) =>
      api.send("post", "/v1/arrays/{array}/scans", {
        uploads: await data.upload(values, progress),
        recipe: values.text("recipe"),
        templates: values.list("templates")?.join(","),
        plane_waves: values.list("plane_waves")?.join(","),
        hop_s: values.number("hop_s"),
        threshold: values.number("threshold"),
        from: values.text("from"),
        to: values.text("to"),
      }),
    meanwhile: arriving,
    async result(/** @type {Schema<"ScanResult">} */ result, job) {
      const [recipes, first] = await Promise.all([
        api.all("/v1/arrays/{array}/recipes"),
        api.get("/v1/arrays/{array}/detections", { scan: job.id, verdict: "attributed", limit: 1 }),
      ]);
      const windowS = recipes.find((r) => r.name === result.recipe)?.window_s ?? result.hop_s; // it may have been deleted
      const evidence = new Evidence(page, job.id, result, windowS, first.items.at(0)?.template);
      return [summary(result), evidence.element, detections(page, job.id, result, evidence)];
    },
  });
}

/**
 * Shows detections as the workers store them.
 * @param {Page["api"]} api
 * @param {Schema<"Job">} job
 */
function arriving(api, job) {
  const element = card("No detections yet", hint("They appear here as they are found."));
  /** @type {Schema<"Detection">[]} */
  let latest = [];
  let total = 0;
  followDetections(api, job.id, (detection) => {
    latest = [detection, ...latest.slice(0, latestShown - 1)];
    fill(
      element,
      h("h2", {}, `${count(++total, "detection")} so far`),
      table(latest, {
        "Onset (UTC)": (d) => time(d.onset),
        Verdict: (d) => badge(d.verdict),
        Template: (d) => d.template,
        ">Statistic": (d) => fixed(d.statistic),
      }),
    );
  }).catch((error) => fill(element, failure(error)));
  return element;
}

/** @param {Schema<"ScanResult">} r */
function summary(r) {
  const lengthS = (parseTime(r.end) - parseTime(r.start)) / 1000;
  const patchy = Object.entries(r.live_s).filter(([, liveS]) => liveS < 0.95 * r.scanned_s);
  return card(
    null,
    facts({
      "From (UTC)": moment(r.start),
      Scanned: `${duration(r.scanned_s)} of ${duration(lengthS)}`,
      Recipe: r.recipe,
      Hop: `${short(r.hop_s)} s`,
      Templates: r.templates.length,
      Detections: r.detections,
      Attributed: r.attributed,
      "Screened out":
        Object.entries(r.screened)
          .map(([why, n]) => `${n} (${words(why)})`)
          .join(", ") || "none",
    }),
    patchy.length > 0 &&
      hint(`Live only part of the time: ${patchy.map(([id, liveS]) => `${id} (${percent(liveS / r.scanned_s)})`).join(", ")}.`),
    warnings(r.warnings),
  );
}
