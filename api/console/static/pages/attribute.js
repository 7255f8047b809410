// Attribute: choose a recording, place the window, and see which source made it.
import { TraceView } from "../plot/traces.js";
import { card, caution, empty, heading, toolbar, warnings } from "../ui/blocks.js";
import { button, filter, names, timeField } from "../ui/controls.js";
import { h } from "../ui/dom.js";
import { InputError, failure, region } from "../ui/feedback.js";
import { acceptDrops } from "../ui/files.js";
import { isoTime, parseTime, time } from "../ui/format.js";
import { go, href, link, remember } from "../ui/route.js";
import { attribution } from "./attribute-result.js";
import { ownTraces, openRecording } from "./recording.js";

/** @import { Client } from "../api/client.js" */
/** @import { Recording } from "./recording.js" */
/**
 * What is being attributed, and against what.
 * @typedef {Page & {recipe: Schema<"Recipe">, sources: Schema<"Source">[], hasTemplates: boolean, recording: Recording}} Bench
 */

/** The files last chosen, by array, so that they outlast a visit to another page. @type {Map<string, File[]>} */
const chosen = new Map();

/** @param {Page} page */
export async function attributePage(page) {
  const { api, array, query } = page;
  const [recipes, sources, active] = await Promise.all([
    api.all("/v1/arrays/{array}/recipes"),
    api.all("/v1/sources"),
    api.get("/v1/arrays/{array}/templates", { recipe: query.get("recipe") ?? "default", state: "active", limit: 1 }),
  ]);
  const recipe = recipes.find((r) => r.name === (query.get("recipe") ?? "default"));
  if (!recipe) throw new InputError(`array ${array.name} has no recipe “${query.get("recipe")}”`);
  /** @param {Record<string, string>} what */
  const open = (what) => go(href("attribute", "", { recipe: query.get("recipe"), ...what }));
  /** @param {File[]} files */
  const take = (files) => {
    chosen.set(array.name, files);
    open(loaded ? {} : { onset: query.get("onset") ?? "" }); // a link's onset waits for its files
  };
  const picker = h("input", { type: "file", multiple: true, hidden: true });
  picker.addEventListener("change", () => picker.files?.length && take([...picker.files]));
  const files = chosen.get(array.name);
  const stored = query.has("arrival") || query.has("attribution");
  const loaded = stored || files !== undefined;
  const actions = [
    button("Choose files…", () => picker.click(), { kind: loaded ? undefined : "primary" }),
    button(stored ? "Next example" : "Try an example", async () => open(await example(api, query))),
  ];
  const work = region(api);
  const hasTemplates = active.items.length > 0;
  if (loaded) {
    work.load(async () => workbench({ ...page, recipe, sources, hasTemplates, recording: await openRecording(page, recipe, files ?? []) }));
  }

  const title = heading(
    "Attribute",
    h("span", { class: "prose" }, array.description || `Which known source made a signal on ${array.name}?`),
    recipes.length > 1 && filter(new URLSearchParams({ recipe: recipe.name }), "Recipe", "recipe", names(recipes)),
    loaded && actions,
    picker,
  );
  const content = [title, !hasTemplates && noTemplates(recipe), loaded ? work.element : invitation(actions)];
  return acceptDrops(h("div", { class: "stack dropzone" }, content), take);
}

/** @param {Schema<"Recipe">} recipe */
const noTemplates = (recipe) =>
  caution(
    `Recipe ${recipe.name} has no active template, so no source can be named. An onset still gives an FK map. To go further, `,
    link("build templates", "templates"),
    ".",
  );

/** @param {Child} actions */
const invitation = (actions) =>
  h(
    "div",
    { class: "empty drop" },
    h("strong", {}, "Drop waveform files here"),
    h("p", {}, "miniSEED, SAC or JSON, in one file or one for each sensor. Nothing is stored unless you ask."),
    toolbar(actions),
  );

/**
 * Finds a saved attribution, or else a stored arrival, after the one that is shown.
 * @param {Client} api
 * @param {URLSearchParams} query
 */
async function example(api, query) {
  const saved = (await api.get("/v1/arrays/{array}/attributions", { state: "pending" })).items;
  const [kind, items] = saved.length ? ["attribution", saved] : ["arrival", (await api.get("/v1/arrays/{array}/arrivals")).items];
  if (items.length === 0) throw new InputError("this array has no stored waveform to use as an example; import some picks first");
  return { [kind]: items[(items.findIndex((item) => item.id === query.get(kind)) + 1) % items.length].id };
}

/** The traces and the answer, which follows the window. @param {Bench} bench */
function workbench(bench) {
  const { recipe, recording, hasTemplates } = bench;
  const answer = region(bench.api);
  const field = timeField("Onset", "onset", { placeholder: "YYYY-MM-DD hh:mm:ss.sss" });
  const input = /** @type {HTMLInputElement} */ (field.querySelector("input"));
  const traces = ownTraces(recording.traces, bench.array);
  const view = traces.length ? new TraceView(traces, recipe, (ms) => classify({ onset: isoTime(ms) })) : undefined;

  /** @param {string} onset @param {string[]} [live] */
  function place(onset, live) {
    view?.show(parseTime(onset), live);
    input.value = time(onset);
    remember({ onset });
  }

  /** @param {{onset?: string, search_s?: number}} where */
  function classify(where) {
    if (where.onset) place(where.onset, view?.live);
    answer.load(async (api) => {
      const result = await api.compute("/v1/arrays/{array}/classify", { ...where, recipe: recipe.name, bands: true }, recording.body);
      place(result.onset, result.sensors);
      return attribution({ ...bench, api }, result);
    });
  }

  /** @param {Event} event */
  function typed(event) {
    event.preventDefault();
    const ms = parseTime(input.value);
    if (Number.isNaN(ms)) {
      answer.load(async () => failure(new InputError(`“${input.value}” is not a time; write it like 2020-01-01 01:15:00.574`)));
    } else if (recording.excerpt) go(href("attribute", "", { recipe: bench.query.get("recipe"), onset: isoTime(ms) }));
    else classify({ onset: isoTime(ms) });
  }

  if (view && (recording.onset || hasTemplates)) classify({ onset: recording.onset });
  else if (view) answer.load(async () => card(null, empty("Click an onset", "There is no template to find one with.")));

  /** @param {number} ms */
  const refine = (ms) => classify(Number.isNaN(ms) ? {} : { onset: isoTime(ms), search_s: recipe.window_s / 2 });
  const searches = view &&
    hasTemplates && [
      button("Refine", () => refine(view.onsetMs), { label: "Refine: try onsets within half a window" }),
      button("Find best window", () => classify({})),
    ];
  const controls = h("form", { class: "toolbar", onsubmit: typed }, field, h("button", {}, "Go"), searches);
  const section = card(
    null,
    h("div", { class: "heading" }, h("p", { class: "muted" }, recording.caption), controls),
    warnings(recording.warnings),
    view?.element ?? empty("No traces to show", recording.advice ?? "The files hold no samples here. Give another onset."),
  );
  return h("div", { class: "workbench" }, section, answer.element);
}
