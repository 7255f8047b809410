// Tune: find the recipe that attributes best.
import { badge, bar, card, facts, hint, toolbar } from "../ui/blocks.js";
import { button, choice, names, timeField } from "../ui/controls.js";
import { h } from "../ui/dom.js";
import { percent, short, words } from "../ui/format.js";
import { table } from "../ui/table.js";
import { jobPage } from "./job.js";
import { recipeDialog } from "./recipes.js";

/** @param {Page} page */
export const tuningPage = (page) =>
  jobPage(page, {
    kind: "tuning",
    title: "Tune",
    summary: "Cross-validates variations of a recipe's band, window, tapers, rank and statistic. It changes nothing.",
    fields: async () => [
      choice("Recipe", "recipe", names(await page.api.all("/v1/arrays/{array}/recipes")), "default"),
      timeField("Hold back from", "split_at", {}, "Blank holds back every third event."),
    ],
    start: (values) =>
      page.api.send("post", "/v1/arrays/{array}/tunings", {}, { recipe: values.text("recipe"), split_at: values.text("split_at") }),
    result: (/** @type {Schema<"Tuning">} */ { recommended, accuracy, baseline, candidates }) => [
      card(
        `Recommended: ${recommended.name}`,
        facts({
          "Its accuracy": share(accuracy),
          "The starting recipe's": share(baseline),
          Rank: recommended.rank || "each template's own",
        }),
        hint("Both figures are of events that took no part in the choice."),
        toolbar(button("Save as a recipe…", () => recipeDialog(page.api, recommended.recipe), { role: "curate", kind: "primary" })),
      ),
      card(
        "Candidates, on the events that made the choice",
        table(candidates, {
          Candidate: (c) => [c.name, " ", c.name === recommended.name && badge("recommended")],
          ">Window (s)": (c) => short(c.recipe.window_s),
          "Bands (Hz)": (c) => `${short(c.recipe.min_hz)}–${short(c.recipe.max_hz)}`,
          Statistic: (c) => words(c.recipe.statistic ?? ""),
          ">Accuracy": (c) => (c.skipped ? h("span", { class: "prose muted" }, c.skipped) : bar(share(c), c.correct / c.total)),
        }),
      ),
    ],
  });

/** @param {Schema<"Accuracy">} accuracy */
const share = ({ correct, total }) => `${correct} of ${total} (${percent(correct / total)})`;
