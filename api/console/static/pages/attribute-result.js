// The answer for one window: the verdict and why, the candidates, and the FK maps.
import { bandAxis } from "../plot/axis.js";
import { lineChart, unitAxis } from "../plot/charts.js";
import { slownessMap } from "../plot/slowness.js";
import { badge, bar, card, hint, warnings } from "../ui/blocks.js";
import { h } from "../ui/dom.js";
import { failure } from "../ui/feedback.js";
import { count, fixed, probability, short, slowness, words } from "../ui/format.js";
import { link } from "../ui/route.js";
import { table } from "../ui/table.js";
import { decision } from "./attribute-decide.js";

const plottedCandidates = 4;

/** @param {import("./attribute.js").Bench} bench @param {Schema<"Classification">} result */
export async function attribution(bench, result) {
  const { api, array, recipe, recording, sources } = bench;
  const best = result.candidates.at(0);
  /** @param {string} [template] to take offsets from */
  const fk = (template) =>
    api.compute("/v1/arrays/{array}/fk", { onset: result.onset, recipe: recipe.name, grid: true, relative_to: template }, recording.body);
  const [absolute, relative] = await Promise.all([
    fk().then(fkMap, failure), // a map that is refused must not hide the verdict
    best && fk(best.template).then((map) => relativeMap(map, result.evidence), failure),
  ]);
  return [
    card(null, verdict(result, sources), decision(bench, result), sensors(array, result)),
    card(null, absolute),
    best && [
      card(null, relative),
      card(null, bands(result, recipe)),
      h("div", { class: "span" }, card("Candidates", candidates(result.candidates, sources))),
    ],
  ];
}

/** @param {Schema<"Classification">} result @param {Schema<"Source">[]} sources */
function verdict({ verdict: kind, source, candidates: ranked, evidence }, sources) {
  const title = { attributed: source, ambiguous: `${ranked[0]?.source} or ${ranked[1]?.source}`, unknown: "No known source" }[kind];
  const description = sources.find((s) => s.name === source)?.description;
  return h(
    "div",
    { class: "verdict", role: "status" },
    h("h2", {}, title, " ", badge(kind)),
    description ? h("p", { class: "muted prose" }, description) : null,
    evidence && [h("p", {}, evidence.reason), checks(evidence)],
  );
}

/** The tests behind a verdict. @param {Schema<"Evidence">} e */
function checks(e) {
  const tests = [
    { name: "Score", value: fixed(e.score), limit: `≥ ${fixed(e.min_score)}`, passed: e.score >= e.min_score },
    {
      name: "Offset (s/km)",
      value: short(e.offset_s_km),
      limit: `≤ ${short(e.max_offset_s_km)}`,
      passed: e.offset_s_km <= e.max_offset_s_km,
    },
    ...(e.margin === null
      ? []
      : [{ name: "Lead", value: fixed(e.margin), limit: `≥ ${fixed(e.min_margin)}`, passed: e.margin >= e.min_margin }]),
  ];
  return [
    table(tests, {
      Test: (t) => t.name,
      ">Value": (t) => t.value,
      ">Limit": (t) => t.limit,
      Result: (t) => badge(t.passed ? "pass" : "fail"),
    }),
    hint(
      e.pooled_events === 0
        ? "These limits are not calibrated: no template has two arrivals or more."
        : `p-value ${probability(e.p_value)}: how often the source's own events fit this badly or worse. The limits rest on ${count(e.own_events, "event")} of this template and ${e.pooled_events} of the recipe.`,
    ),
  ];
}

/** @param {Schema<"Candidate">[]} ranked @param {Schema<"Source">[]} sources */
const candidates = (ranked, sources) =>
  table(ranked, {
    Source: (c) => c.source,
    ">Score": (c) => bar(fixed(c.score), c.score / Math.max(1, ranked[0].score)),
    Template: (c) => [link(c.template, "templates", c.template, { version: c.version }), h("span", { class: "muted" }, ` v${c.version}`)],
    Phase: (c) => c.phase,
    Description: (c) => h("span", { class: "prose muted" }, sources.find((s) => s.name === c.source)?.description),
  });

/** @param {Schema<"Classification">} result @param {Schema<"Recipe">} recipe */
function bands(result, recipe) {
  const hz = result.frequencies_hz ?? recipe.frequencies_hz;
  const series = result.candidates.slice(0, plottedCandidates).map((c) => ({ name: c.template, values: c.band_scores ?? [] }));
  return lineChart(
    { title: "Scores by band", height: 270, x: bandAxis(hz), y: unitAxis(`Score (${words(recipe.statistic)})`, series) },
    hz,
    series,
  );
}

/** @param {Schema<"Array">} array @param {Schema<"Classification">} result */
function sensors(array, result) {
  const out = array.sensors.map((s) => s.id).filter((id) => !result.sensors.includes(id));
  return [
    hint(
      out.length
        ? `${result.sensors.length} of ${array.sensors.length} sensors took part. Left out: ${out.join(", ")}.`
        : `All ${array.sensors.length} sensors took part.`,
    ),
    warnings(result.warnings),
  ];
}

/** @param {Schema<"FkResult">} fk */
function fkMap({ grid, plane_wave: peak, templates }) {
  const first = templates.at(0);
  return (
    grid &&
    slownessMap(grid, {
      title: "FK",
      peak,
      templates,
      note: [
        `+ The best plane wave captures ${fixed(peak.power)} of the power, from ${slowness(peak)}. `,
        first && `◆ The candidates lie at their label slownesses; ${first.template} captures ${fixed(first.power)}.`,
      ],
    })
  );
}

/** @param {Schema<"FkResult">} fk @param {Schema<"Evidence"> | undefined} evidence */
const relativeMap = ({ grid, plane_wave: peak, relative }, evidence) =>
  grid &&
  slownessMap(grid, {
    title: `FK relative to ${relative?.template}`,
    offsets: true,
    peak,
    limitSKm: evidence?.max_offset_s_km,
    zoom: peak.slowness_s_km < Math.max(...grid.axis_s_km) / 8 ? 4 : 1,
    note: `+ The peak lies ${short(relative?.offset_s_km)} s/km from the template. Its own source's arrivals peak at the centre, within the dashed circle.`,
  });
