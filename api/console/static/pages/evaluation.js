// Evaluate: cross-validation, and the events behind each figure.
import { histogram } from "../plot/charts.js";
import { bar, card, columns, hint } from "../ui/blocks.js";
import { checkbox, choice, names, numberField, timeField } from "../ui/controls.js";
import { fill, h } from "../ui/dom.js";
import { capital, fixed, percent, short, time, words } from "../ui/format.js";
import { link, remember } from "../ui/route.js";
import { table } from "../ui/table.js";
import { confusionMatrix } from "./confusion.js";
import { jobPage } from "./job.js";
import { omissions } from "./omissions.js";

const sourcesInHalfWidth = 14;

/** @type {Schema<"Classifier">[]} */
const classifiers = ["matched_field", "calibrated_plane_wave", "plane_wave", "correlation"];

/** @param {Page} page */
export const evaluationPage = (page) =>
  jobPage(page, {
    kind: "evaluation",
    title: "Evaluate",
    summary: "Attributes each labelled arrival by templates that it took no part in.",
    fields: async () => [
      choice("Recipe", "recipe", names(await page.api.all("/v1/arrays/{array}/recipes")), "default"),
      numberField("Rank", "rank", { min: 1, max: 16, step: 1 }, "Blank keeps each template's own."),
      timeField("Train before", "split_at", {}, "Blank leaves one event out at a time."),
      classifiers.slice(1).map((name) => checkbox(`Compare with ${words(name)}`, name, true)),
      checkbox("Also test the verdict, withholding each source in turn", "open_set"),
    ],
    start: (values) =>
      page.api.send(
        "post",
        "/v1/arrays/{array}/evaluations",
        {},
        {
          recipe: values.text("recipe"),
          rank: values.number("rank"),
          split_at: values.text("split_at"),
          open_set: values.flag("open_set"),
          classifiers: classifiers.filter((name, i) => i === 0 || values.flag(name)),
        },
      ),
    result: (/** @type {Schema<"Evaluation">} */ result) => report(page, result),
  });

/** @param {Page} page @param {Schema<"Evaluation">} result */
async function report({ api, query }, result) {
  const onsets = new Map((await api.all("/v1/arrays/{array}/arrivals")).map((a) => [a.id, time(a.onset)]));
  const run = classifiers.filter((name) => result.classifiers[name]);
  const detail = h("div", { class: "stack" });
  const first = run.find((name) => name === query.get("classifier")) ?? run[0];
  /** @param {string} name @param {URLSearchParams} cell */
  const show = (name, cell) => fill(detail, details(result.classifiers[name], result.recipe, onsets, cell));
  /** @param {string} name */
  const selector = (name) =>
    h(
      "label",
      { class: "check" },
      h("input", {
        type: "radio",
        name: "classifier",
        value: name,
        checked: name === first,
        onchange() {
          remember({ classifier: name, true: null, predicted: null });
          show(name, new URLSearchParams());
        },
      }),
      capital(words(name)),
    );
  show(first, query);
  return [
    columns(
      card(
        `Accuracy: ${words(result.method)}, recipe ${result.recipe}`,
        table(run, {
          "Classifier shown below": selector,
          ">Accuracy": (name) => bar(percent(result.classifiers[name].accuracy), result.classifiers[name].accuracy),
          ">Right": (name) => `${short(result.classifiers[name].correct, 5)} of ${result.classifiers[name].total}`,
        }),
        Object.entries(result.skipped).map(([name, why]) => hint(`${capital(words(name))} was skipped: ${why}.`)),
      ),
      result.open_set
        ? openSet(result.open_set)
        : card(
            "The verdict",
            hint(
              "These figures force a choice among the known sources. To see how often the verdict refuses a stranger, ask a new evaluation to test it.",
            ),
          ),
    ),
    detail,
    omissions("could not be used", result.unusable),
    omissions("could not be tested", result.untested),
  ];
}

/** @param {Schema<"ClassifierResult">} result @param {string} recipe @param {Map<string, string>} onsets @param {URLSearchParams} query */
function details(result, recipe, onsets, query) {
  const events = h("div", { "aria-live": "polite", class: "events" });
  /** @param {import("./confusion.js").Cell | undefined} cell */
  function list(cell) {
    const chosen = result.predictions.filter((p) =>
      cell ? p.source === cell.source && p.predicted === cell.predicted : p.source !== p.predicted,
    );
    fill(
      events,
      h(
        "h2",
        {},
        cell ? `Events of ${cell.source} given to ${cell.predicted || "no source"}` : "Events that it got wrong",
        ` (${chosen.length})`,
      ),
      chosen.length === 0
        ? hint("None. Choose a cell of the matrix to list its events.")
        : h(
            "div",
            { class: "tall" },
            table(chosen, {
              "Onset (UTC)": (p) => link(onsets.get(p.arrival) ?? "since deleted", "arrivals", p.arrival),
              Label: (p) => p.source,
              "Given to": (p) => [p.predicted || "none", p.share < 1 && ` (${percent(p.share)} of draws)`],
              ">Score": (p) => fixed(p.score),
              ">Own score": (p) => fixed(p.true_score),
              Evidence: (p) => link("Attribute", "attribute", "", { arrival: p.arrival, recipe }),
            }),
          ),
    );
  }
  const linked = query.has("true") ? { source: query.get("true") ?? "", predicted: query.get("predicted") ?? "" } : undefined;
  list(linked);
  const matrix = confusionMatrix(result, linked, (cell) => {
    remember({ true: cell?.source, predicted: cell?.predicted });
    list(cell);
    events.scrollIntoView({ block: "nearest" });
  });
  const confusion = card(
    "Confusion matrix",
    matrix,
    hint(
      "Rows are labels, and columns are what the classifier said. A cell's shade is its share of the row. Choose one to list its events.",
    ),
  );
  const scores = card(
    null,
    histogram({ title: "Scores", note: "The less the two overlap, the safer the attributions." }, result.histogram.edges, [
      { name: "true source", values: result.histogram.true },
      { name: "best other source", values: result.histogram.rival },
    ]),
  );
  return result.sources.length > sourcesInHalfWidth
    ? [confusion, columns(card(null, events), scores)]
    : columns(confusion, h("div", { class: "stack" }, card(null, events), scores));
}

/** @param {Schema<"OpenSet">} result */
function openSet(result) {
  /** @param {"right" | "wrong" | "ambiguous" | "unknown"} key */
  const share = (key) => (/** @type {Schema<"Tally">} */ t) => percent(t[key] / t.total);
  return card(
    "The verdict",
    table(
      [
        { name: "Known source", ...result.known },
        { name: "Source withheld", ...result.strangers },
      ],
      {
        Events: (t) => `${t.name} (${t.total})`,
        ">Right": share("right"),
        ">Wrong": share("wrong"),
        ">Ambiguous": share("ambiguous"),
        ">Unknown": share("unknown"),
      },
    ),
    hint(
      "An event whose source is withheld should be unknown. Raising the ",
      link("recipe's miss rate", "recipes"),
      " refuses more of them, and more known events too.",
    ),
  );
}
