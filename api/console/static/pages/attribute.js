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

/** The files last chosen, by array, so that they outlast a visit to another page. @type {Map<string, File[]>} */
const chosen = new Map();

/** @param {Page} page */
export async function attributePage(page) {
  const { api, array, query } = page;
  const [recipes, active] = await Promise.all([
    api.all("/v1/arrays/{array}/recipes"),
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
  const actions = () => [
    button("Choose files…", () => picker.click(), { kind: loaded ? undefined : "primary" }),
    button(stored ? "Next example" : "Try an example", async () => open(await example(api, query))),
  ];
  const work = region(api);
  if (loaded) work.load(async (own) => workbench({ ...page, api: own }, recipe, await openRecording({ ...page, api: own }, recipe, files ?? [])));

  return acceptDrops(h("div", { class: "stack dropzone" },
    heading("Attribute", h("span", { class: "prose" }, array.description || `Which known source made a signal on ${array.name}?`),
      recipes.length > 1 && filter(new URLSearchParams({ recipe: recipe.name }), "Recipe", "recipe", names(recipes)), loaded && actions(), picker),
    active.items.length === 0 && caution(`Recipe ${recipe.name} has no active template, so no source can be named. Give an onset to see the FK map, or `,
      link("build templates", "templates"), "."),
    loaded ? work.element : h("div", { class: "empty drop" },
      h("strong", {}, "Drop waveform files here"),
      h("p", {}, "miniSEED, SAC or JSON, in one file or one for each sensor. Nothing is stored unless you ask."),
      toolbar(actions()))), take);
}

/** Finds a saved attribution, or else a stored arrival, after the one that is shown. @param {Client} api @param {URLSearchParams} query */
async function example(api, query) {
  const saved = (await api.get("/v1/arrays/{array}/attributions", { state: "pending" })).items;
  const [kind, items] = saved.length ? ["attribution", saved] : ["arrival", (await api.get("/v1/arrays/{array}/arrivals")).items];
  if (items.length === 0) throw new InputError("this array has no stored waveform to use as an example; import some picks first");
  return { [kind]: items[(items.findIndex((item) => item.id === query.get(kind)) + 1) % items.length].id };
}

/** The traces and the answer, which follows the window. @param {Page} page @param {Schema<"Recipe">} recipe @param {Recording} recording */
function workbench(page, recipe, recording) {
  const answer = region(page.api);
  const field = timeField("Onset", "onset", { placeholder: "YYYY-MM-DD hh:mm:ss.sss" });
  const input = /** @type {HTMLInputElement} */ (field.querySelector("input"));
  const traces = ownTraces(recording.traces, page.array);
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
      return attribution({ ...page, api }, recipe, recording, result);
    });
  }

  /** @param {Event} event */
  function typed(event) {
    event.preventDefault();
    const ms = parseTime(input.value);
    if (Number.isNaN(ms)) answer.load(async () => failure(new InputError(`“${input.value}” is not a time; write it like 2020-01-01 01:15:00.574`)));
    else if (recording.excerpt) go(href("attribute", "", { recipe: page.query.get("recipe"), onset: isoTime(ms) }));
    else classify({ onset: isoTime(ms) });
  }

  if (view) classify({ onset: recording.onset });
  return h("div", { class: "workbench" },
    card(null,
      h("div", { class: "heading" },
        h("p", { class: "muted" }, recording.caption),
        h("form", { class: "toolbar", onsubmit: typed }, field,
          h("button", {}, "Go"),
          view && [
            button("Refine", () => classify(Number.isNaN(view.onsetMs) ? {} : { onset: isoTime(view.onsetMs), search_s: recipe.window_s / 2 }),
              { label: "Refine: try onsets within half a window" }),
            button("Find best window", () => classify({})),
          ])),
      warnings(recording.warnings),
      view?.element ?? empty("No traces to show", recording.advice ?? "The files hold no samples here. Give another onset.")),
    answer.element);
}
