// Recipes: how a window becomes bands and scores.
import { card, heading, toolbar } from "../ui/blocks.js";
import { button, choice, nameField, names, numberField, textField } from "../ui/controls.js";
import { InputError, announce } from "../ui/feedback.js";
import { confirmDelete, formDialog } from "../ui/form.js";
import { short, words } from "../ui/format.js";
import { go, href, link, refresh } from "../ui/route.js";
import { table } from "../ui/table.js";

const defaultBands = 19;

/**
 * @type {[name: "window_s" | "lead_s" | "min_hz" | "max_hz" | "step_hz" | "time_bandwidth" | "tapers" | "min_snr" | "miss_rate", label: string, help?: string][]}
 */
const numbers = [
  ["window_s", "Window (s)"],
  ["lead_s", "Lead (s)", "How long before the onset it starts."],
  ["min_hz", "Lowest band (Hz)"],
  ["max_hz", "Highest band (Hz)"],
  ["step_hz", "Band spacing (Hz)", `Blank gives ${defaultBands} bands.`],
  ["min_snr", "Least SNR", "For an arrival to count in a band. Blank is off."],
  ["time_bandwidth", "Time-bandwidth", "Multitaper only."],
  ["tapers", "Tapers", "Multitaper only."],
  ["miss_rate", "Miss rate", "Raising it refuses more strangers."],
];

/** @param {Page} page */
export async function recipesPage({ api }) {
  const [recipes, templates] = await Promise.all([api.all("/v1/arrays/{array}/recipes"), api.all("/v1/arrays/{array}/templates")]);
  const users = Map.groupBy(templates, (t) => t.recipe);
  /** @param {string} recipe */
  const remove = (recipe) => api.send("delete", "/v1/arrays/{array}/recipes/{recipe}", { recipe }).then(refresh);
  return [
    heading("Recipes", [
      "A recipe fixes the window, bands and statistic. Once templates use one, copy it and ",
      link("rebuild them", "rebuilds"),
      " under the copy.",
    ]),
    card(
      null,
      table(recipes, {
        Recipe: (r) => r.name,
        Estimator: (r) => r.estimator + (r.estimator === "multitaper" ? `, ${r.tapers} tapers` : ""),
        ">Window (s)": (r) => r.window_s,
        ">Lead (s)": (r) => r.lead_s,
        Bands: (r) => `${r.frequencies_hz.length}, ${short(r.min_hz, 4)}–${short(r.frequencies_hz.at(-1), 4)} Hz`,
        Statistic: (r) => words(r.statistic),
        ">Miss rate": (r) => r.miss_rate,
        ">Templates": (r) => link(users.get(r.name)?.length ?? 0, "templates", "", { recipe: r.name }),
        Change: (r) =>
          toolbar(
            button("Edit…", () => recipeDialog(api, r, r.name, users.has(r.name)), { role: "curate" }),
            button("Copy…", () => recipeDialog(api, r), { role: "curate" }),
            r.name !== "default" &&
              button("Delete…", () => confirmDelete(`recipe ${r.name}`, "No template may be using it.", () => remove(r.name)), {
                role: "curate",
              }),
          ),
      }),
    ),
  ];
}

/**
 * Edits the named recipe, or makes a new one from these settings.
 * @param {Page["api"]} api @param {Schema<"RecipeInput">} from @param {string} [name] @param {boolean} [used] by templates
 */
export function recipeDialog(api, from, name, used = false) {
  const delays = Object.entries(from.delays_s ?? {})
    .map(([id, s]) => `${id}=${s}`)
    .join(", ");
  const missRate = numbers.filter(([key]) => key === "miss_rate");
  // The default spacing is left blank, so that it follows a change of band.
  const spacingIsDefault = Math.abs(Number(from.max_hz) - Number(from.min_hz) - (defaultBands - 1) * Number(from.step_hz)) < 1e-9;
  const shown = { ...from, min_snr: from.min_snr || null, step_hz: spacingIsDefault ? null : from.step_hz };
  /** @param {typeof numbers} list */
  const inputs = (list) => list.map(([key, label, help]) => numberField(label, key, { value: shown[key] }, help));
  formDialog(
    name ? `Recipe ${name}` : "New recipe",
    used ? "Templates use this recipe, so only its miss rate can change. Copy it to change the rest." : "A blank field takes its default.",
    {
      fields: used
        ? inputs(missRate)
        : [
            !name && nameField("Name", "name"),
            choice("Estimator", "estimator", ["multitaper", "filterbank"], from.estimator),
            choice("Statistic", "statistic", [["band_mean", "band mean"], "energy", "likelihood"], from.statistic),
            inputs(numbers),
            textField("Sensors", "sensors", { value: from.sensors?.join(", ") }, "Ids or patterns. Blank is all."),
            textField("Delays (s)", "delays_s", { value: delays, placeholder: "XX.ZA*=20" }, "For distant parts of an array."),
            textField("Band weights", "band_weights", { value: from.band_weights?.join(", ") }, "One a band. Blank is equal."),
          ],
      submit: "Save recipe",
      async action(values) {
        const recipe = name ?? values.string("name");
        if (!name && names(await api.all("/v1/arrays/{array}/recipes")).includes(recipe)) {
          throw new InputError(`there is already a recipe ${recipe}; choose another name`);
        }
        await api.send(
          "put",
          "/v1/arrays/{array}/recipes/{recipe}",
          { recipe },
          used ? { ...from, miss_rate: values.number("miss_rate") } : settings(values),
        );
        announce(`Saved recipe ${recipe}.`);
        go(href("recipes"));
      },
    },
  );
}

/** @param {import("../ui/form.js").Values} values @returns {Schema<"RecipeInput">} */
const settings = (values) => ({
  ...Object.fromEntries(numbers.map(([key]) => [key, values.number(key)])),
  estimator: /** @type {Schema<"Estimator">} */ (values.text("estimator")),
  statistic: /** @type {Schema<"Statistic">} */ (values.text("statistic")),
  sensors: values.list("sensors"),
  delays_s: values.pairs("delays_s"),
  band_weights: values.numbers("band_weights"),
});
