// The list of templates, and building them.
import { ApiError, unchanged } from "../api/client.js";
import { badge, card, caution, empty, heading, warnings } from "../ui/blocks.js";
import { button, choice, filter, nameField, names, numberField, textField } from "../ui/controls.js";
import { h } from "../ui/dom.js";
import { InputError, announce, toast } from "../ui/feedback.js";
import { formDialog } from "../ui/form.js";
import { count, fixed, short } from "../ui/format.js";
import { go, href, link, refresh } from "../ui/route.js";
import { table } from "../ui/table.js";

const onlyNew = { "If-None-Match": "*" };

/** @param {Page} page */
export async function templatesPage({ api, query }) {
  const [recipes, all] = await Promise.all([api.all("/v1/arrays/{array}/recipes"), api.all("/v1/arrays/{array}/templates")]);
  const shown = all.filter((t) => t.recipe === (query.get("recipe") ?? t.recipe) && t.state === (query.get("state") ?? t.state));
  const outdated = shown.filter((t) => t.outdated && t.state !== "retired");
  const rebuild = () =>
    each(outdated, "Rebuilt", (t) =>
      api.send("post", "/v1/arrays/{array}/templates/{template}/rebuild", { template: t.name }, undefined, unchanged(t)),
    );
  return [
    heading(
      "Templates",
      "What has been learnt of each source's wavefield. Only active templates are scored.",
      recipes.length > 1 && filter(query, "Recipe", "recipe", [["", "All"], ...names(recipes)]),
      filter(query, "State", "state", [["", "All"], "active", "draft", "retired"]),
      button("Build one…", async () => buildDialog(api, recipes, await api.all("/v1/sources")), { role: "curate" }),
      button("Build all…", () => buildAllDialog(api, recipes, all), { role: "curate", kind: "primary" }),
    ),
    outdated.length > 0 &&
      caution(`A rebuild would change ${count(outdated.length, "template")}. `, button("Rebuild outdated", rebuild, { role: "curate" })),
    card(
      null,
      shown.length === 0
        ? empty(
            all.length ? "No such templates" : "No templates yet",
            "“Build all” makes one for each source that has ",
            link("arrivals", "arrivals"),
            ".",
          )
        : table(shown, {
            Template: (t) => link(t.name, "templates", t.name),
            State: (t) => [badge(t.state), " ", t.outdated && badge("outdated")],
            Source: (t) => t.source,
            Phase: (t) => t.phase,
            Recipe: (t) => t.recipe,
            ">Version": (t) => t.version,
            ">Rank": (t) => t.rank,
            ">Arrivals": (t) => t.arrivals.length,
            ">Backazimuth (°)": (t) => fixed(t.label.backazimuth_deg, 1),
            ">Slowness (s/km)": (t) => short(t.label.slowness_s_km),
          }),
    ),
  ];
}

/** @param {Schema<"Recipe">[]} recipes */
const sharedFields = (recipes) => [
  choice("Recipe", "recipe", names(recipes), "default"),
  numberField("Rank", "rank", { value: 1, min: 1, max: 16, step: 1 }, "More than 1 suits a source of several mechanisms."),
  choice("State", "state", ["active", "draft"]),
];

/** @param {import("../ui/form.js").Values} values */
const sharedInput = (values) => ({
  recipe: values.string("recipe"),
  rank: values.number("rank"),
  state: /** @type {Schema<"TemplateState">} */ (values.text("state")),
});

/** @param {Page["api"]} api @param {Schema<"Recipe">[]} recipes @param {Schema<"Source">[]} sources */
function buildDialog(api, recipes, sources) {
  if (sources.length === 0) throw new InputError("there is no source to build a template of; import picks first");
  formDialog("Build a template", "From all of a source's arrivals that are not excluded.", {
    fields: [
      choice("Source", "source", names(sources)),
      nameField("Name", "name", { required: false }, "The source's, if blank."),
      textField("Phase", "phase", {}, "If its arrivals are of several."),
      sharedFields(recipes),
    ],
    submit: "Build",
    async action(values) {
      const source = values.string("source");
      const template = values.text("name") ?? source;
      const built = await api.send(
        "put",
        "/v1/arrays/{array}/templates/{template}",
        { template },
        { source, phase: values.text("phase"), ...sharedInput(values) },
        onlyNew,
      );
      toast(warnings(built.warnings));
      go(href("templates", template));
    },
  });
}

/** @param {Page["api"]} api @param {Schema<"Recipe">[]} recipes @param {Schema<"Template">[]} existing */
function buildAllDialog(api, recipes, existing) {
  formDialog("Build all", "Builds a template for each source and phase that has arrivals, and no template yet under the recipe.", {
    fields: sharedFields(recipes),
    submit: "Build",
    async action(values, progress) {
      const input = sharedInput(values);
      const arrivals = (await api.all("/v1/arrays/{array}/arrivals")).filter((a) => a.source && !a.excluded);
      const wanted = [...Map.groupBy(arrivals, (a) => a.source ?? "")]
        .flatMap(([source, own]) => {
          const phases = [...new Set(own.map((a) => a.phase))];
          return phases.map((phase) => ({ source, phase, name: templateName(source, phases.length > 1 ? phase : "", input.recipe) }));
        })
        .filter((w) => !existing.some((t) => t.source === w.source && t.phase === w.phase && t.recipe === input.recipe));
      if (wanted.length === 0) {
        throw new InputError(
          arrivals.length ? "every source that has arrivals has a template already" : "there are no labelled arrivals; import picks first",
        );
      }
      await each(wanted, "Built", ({ name, source, phase }) => {
        progress(`Building ${name}…`);
        return api.send("put", "/v1/arrays/{array}/templates/{template}", { template: name }, { source, phase, ...input }, onlyNew);
      });
    },
  });
}

/** @param {string} source @param {string} phase @param {string} recipe */
const templateName = (source, phase, recipe) =>
  [source, phase.toLowerCase().replace(/[^\w.-]/g, "_"), recipe !== "default" && recipe].filter(Boolean).join(".");

/**
 * Builds templates in turn. One that is refused is reported, and does not stop the rest.
 * @template {{name: string}} T
 * @param {T[]} items @param {string} verb @param {(item: T) => Promise<unknown>} build
 */
async function each(items, verb, build) {
  const refusals = [];
  for (const item of items) {
    try {
      await build(item);
    } catch (error) {
      if (!(error instanceof ApiError) || error.status === 0) throw error;
      refusals.push(h("li", {}, h("strong", {}, item.name), `: ${error.message}`));
    }
  }
  if (refusals.length < items.length) announce(`${verb} ${count(items.length - refusals.length, "template")}.`);
  if (refusals.length) toast(caution(h("ul", {}, refusals)));
  refresh();
}
