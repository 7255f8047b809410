// Cluster: find subpopulations and mislabels, and make templates of them.
import { unchanged } from "../api/client.js";
import { Dendrogram, clusterColour } from "../plot/dendrogram.js";
import { badge, card, columns, empty, facts, folded, hint, toolbar } from "../ui/blocks.js";
import { button, checkbox, choice, names, numberField, textField, timeField } from "../ui/controls.js";
import { commas, fill, h, svg } from "../ui/dom.js";
import { InputError } from "../ui/feedback.js";
import { formDialog } from "../ui/form.js";
import { count, fixed, time } from "../ui/format.js";
import { link, remember } from "../ui/route.js";
import { table } from "../ui/table.js";
import { jobPage } from "./job.js";
import { omissions } from "./omissions.js";

/** @param {Page} page */
export const clusteringPage = (page) =>
  jobPage(page, {
    kind: "clustering",
    title: "Cluster",
    summary: "Groups arrivals by their wavefields, to find pits within a mine, outliers and wrong labels.",
    fields: async () => [
      choice("Recipe", "recipe", names(await page.api.all("/v1/arrays/{array}/recipes")), "default"),
      choice("Arrivals", "source", [["", "All"], ["-", "Unlabelled"], ...names(await page.api.all("/v1/sources"))]),
      choice("Linkage", "linkage", ["single", "average", "complete"]),
      numberField("Smallest cluster", "min_size", { value: 3, min: 1, step: 1 }),
      timeField("From", "from"),
      timeField("To", "to"),
      textField("Phase", "phase", { placeholder: "any" }),
    ],
    start: (values) =>
      page.api.send(
        "post",
        "/v1/arrays/{array}/clusterings",
        {},
        {
          ...(values.text("source") === "-" ? { unlabelled: true } : { source: values.text("source") }),
          recipe: values.text("recipe"),
          linkage: /** @type {Schema<"Linkage">} */ (values.text("linkage")),
          min_size: values.number("min_size"),
          from: values.text("from"),
          to: values.text("to"),
          phase: values.text("phase"),
        },
      ),
    result: (/** @type {Schema<"Clustering">} */ result, job) => report(page, result, job),
  });

/** @param {Page} page @param {Schema<"Clustering">} result @param {Schema<"Job">} job */
function report({ api, query }, result, { id, params }) {
  const { source, unlabelled } = /** @type {Schema<"ClusteringInput">} */ (params);
  const [groups, made] = [h("div"), h("div", { role: "status" })];
  const asked = Number(query.get("cut"));
  const tree = new Dendrogram(result, asked > 0 && asked <= 1 ? asked : result.cut, move);
  /** @param {number} cut */
  function move(cut) {
    tree.show(cut);
    remember({ cut });
    fill(groups, clusters(result, tree));
  }
  fill(groups, clusters(result, tree));
  return [
    columns(
      card(
        null,
        tree.tree.element,
        tree.matrix?.element ?? empty("No matrix", "There are too many arrivals to show every pair. Cluster one source or a span of time."),
        hint("Drag the cut, or focus it and use the arrow keys. Boxes on the matrix are the clusters."),
      ),
      h(
        "div",
        { class: "stack" },
        card(
          "Clusters",
          facts({
            Arrivals: `${result.arrivals.length}${source ? ` of ${source}` : unlabelled ? " unlabelled" : ""}`,
            Recipe: result.recipe,
            Linkage: result.linkage,
            "Suggested cut": fixed(result.suggested_cut),
          }),
          groups,
          toolbar(
            button("Split into templates…", () => splitDialog(api, id, tree.cut, made), { role: "curate", kind: "primary" }),
            button("Use the suggested cut", () => move(result.suggested_cut)),
          ),
          made,
        ),
        card("Likely mislabels", mislabels(api, result)),
      ),
    ),
    omissions("could not be used", result.unusable),
  ];
}

/** @param {Schema<"Clustering">} result @param {Dendrogram} tree */
function clusters(result, tree) {
  const found = tree
    .clusters()
    .map((c, i) => ({ i, members: result.order.slice(c.first, c.first + c.size).map((at) => result.arrivals[at]) }));
  const clustered = new Set(found.flatMap((c) => c.members));
  const outliers = result.arrivals.filter((a) => !clustered.has(a));
  /** @param {Schema<"ClusteredArrival">[]} members */
  const labels = (members) =>
    [...Map.groupBy(members, (a) => a.source ?? "unlabelled")]
      .sort((a, b) => b[1].length - a[1].length)
      .map(([source, own]) => `${source} (${own.length})`)
      .join(", ");
  return [
    h(
      "p",
      { role: "status" },
      `At a cut of ${fixed(tree.cut)}: ${count(found.length, "cluster")} and ${count(outliers.length, "outlier")}.`,
    ),
    found.length > 0 &&
      table(found, {
        Cluster: (c) => [svg("svg", { width: 16, height: 10 }, svg("rect", { width: 10, height: 10, fill: clusterColour(c.i) })), c.i + 1],
        ">Arrivals": (c) => c.members.length,
        Labels: (c) => h("span", { class: "prose" }, labels(c.members)),
      }),
    outliers.length > 0 &&
      folded(
        "Outliers",
        table(outliers, {
          "Onset (UTC)": (a) => link(time(a.onset), "arrivals", a.id),
          Label: (a) => a.source ?? "unlabelled",
        }),
      ),
  ];
}

/** @param {Page["api"]} api @param {Schema<"Clustering">} result */
function mislabels(api, result) {
  if (result.mislabels.length === 0) return hint("None: no arrival lies much nearer to another source than to its own.");
  const onsets = new Map(result.arrivals.map((a) => [a.id, time(a.onset)]));
  /** @param {Schema<"Mislabel">} m */
  function relabel(m) {
    const cell = h("span");
    return fill(
      cell,
      button(
        "Relabel",
        async () => {
          const arrival = await api.get("/v1/arrays/{array}/arrivals/{id}", { id: m.arrival });
          if (arrival.source !== m.source && arrival.source !== m.suggested_source) {
            throw new InputError(`this arrival has since been relabelled as ${arrival.source ?? "unlabelled"}`);
          }
          await api.send(
            "patch",
            "/v1/arrays/{array}/arrivals/{id}",
            { id: m.arrival },
            { source: m.suggested_source },
            unchanged(arrival),
          );
          fill(cell, badge("relabelled"));
        },
        { role: "curate" },
      ),
    );
  }
  return table(result.mislabels, {
    "Onset (UTC)": (m) => link(onsets.get(m.arrival), "arrivals", m.arrival),
    "Label (similarity)": (m) => `${m.source} (${fixed(m.similarity, 2)})`,
    Nearer: (m) => `${m.suggested_source} (${fixed(m.suggested_similarity, 2)})`,
    Change: relabel,
  });
}

/** @param {Page["api"]} api @param {string} id @param {number} cut @param {HTMLElement} made is told what was built */
function splitDialog(api, id, cut, made) {
  formDialog(
    `Split at ${fixed(cut)}`,
    "In each cluster, the arrivals of one source and phase become a template. Outliers and likely mislabels are left out.",
    {
      fields: [
        numberField("Rank", "rank", { value: 1, min: 1, max: 16, step: 1 }),
        choice("State", "state", ["active", "draft"]),
        checkbox("Keep the templates that these replace active", "keep_existing"),
      ],
      submit: "Build templates",
      async action(values) {
        const split = await api.send(
          "post",
          "/v1/arrays/{array}/clusterings/{id}/templates",
          { id },
          {
            cut,
            rank: values.number("rank"),
            state: /** @type {Schema<"TemplateState">} */ (values.text("state")),
            keep_existing: values.flag("keep_existing"),
          },
        );
        /** @param {string[]} list */
        const links = (list) => commas(list.map((name) => link(name, "templates", name)));
        fill(
          made,
          h(
            "div",
            { class: "notice success" },
            h("p", {}, `Built ${count(split.templates.length, "template")}: `, links(names(split.templates)), "."),
            split.retired.length > 0 && h("p", {}, "Retired ", links(split.retired), "."),
            split.new_sources.length > 0 && h("p", {}, `New sources: ${split.new_sources.join(", ")}.`),
            h("p", {}, link("Evaluate", "evaluations"), " again to see whether it helped."),
          ),
          omissions("left out", split.left_out),
        );
      },
    },
  );
}
