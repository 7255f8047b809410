// Review: the attributions that were saved for an analyst to confirm or correct.
import { badge, card, empty, heading, toolbar } from "../ui/blocks.js";
import { button, filter } from "../ui/controls.js";
import { h } from "../ui/dom.js";
import { announce } from "../ui/feedback.js";
import { confirmDelete } from "../ui/form.js";
import { fixed, time } from "../ui/format.js";
import { link, refresh } from "../ui/route.js";
import { pagedTable } from "../ui/table.js";
import { labelDialog } from "./label.js";

/** @param {Page} page */
export async function reviewPage({ api, query }) {
  const state = /** @type {Schema<"AttributionState">} */ (query.get("state") ?? "pending");
  /** @param {Schema<"Attribution">} a */
  function actions(a) {
    /** @param {Schema<"Review">} review */
    async function store(review) {
      await api.send("post", "/v1/arrays/{array}/attributions/{id}/review", { id: a.id }, review);
      announce(`Stored as an arrival of ${review.source ?? a.source}.`);
      refresh();
    }
    const dismiss = () => api.send("delete", "/v1/arrays/{array}/attributions/{id}", { id: a.id }).then(refresh);
    return a.arrival
      ? link("Its arrival", "arrivals", a.arrival)
      : toolbar(
          a.source !== null && button("Confirm", () => store({}), { role: "curate" }),
          button(a.source ? "Correct…" : "Label…", () => labelDialog(api, a.candidates.at(0) ?? {}, store), { role: "curate" }),
          button("Dismiss…", () => confirmDelete("this attribution", "Its waveform goes with it.", dismiss), { role: "curate" }),
        );
  }
  return [
    heading(
      "Review",
      "Saved attributions. Confirming or correcting one makes an arrival; its onset opens the evidence.",
      filter(query, "State", "state", ["pending", "confirmed", "corrected"]),
    ),
    card(
      null,
      await pagedTable(
        (paging) => api.get("/v1/arrays/{array}/attributions", { state, ...paging }),
        {
          "Onset (UTC)": (a) => link(time(a.onset), "attribute", "", { attribution: a.id, recipe: a.recipe }),
          Verdict: (a) => badge(a.verdict),
          "Best source": (a) => a.candidates.at(0)?.source,
          ">Score": (a) => fixed(a.candidates.at(0)?.score),
          Why: (a) => h("span", { class: "muted prose" }, a.reason),
          Review: actions,
        },
        empty(
          `No ${state} attributions`,
          "Press “Save for review” on ",
          link("Attribute", "attribute"),
          ", or have a pipeline classify with ",
          h("code", {}, "save=true"),
          ".",
        ),
      ),
    ),
  ];
}
