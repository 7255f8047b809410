// What the analyst does with an answer: confirm it, correct it, or leave it for review.
import { hint, toolbar } from "../ui/blocks.js";
import { button } from "../ui/controls.js";
import { fill, h } from "../ui/dom.js";
import { link } from "../ui/route.js";
import { labelDialog } from "./label.js";

/** @param {import("./attribute.js").Bench} bench @param {Schema<"Classification">} result */
export function decision({ api, recording }, result) {
  const { arrival, attribution, body } = recording;
  if (arrival) {
    return hint(
      "This arrival is stored, and scores unfairly well on a template that it helped to build. ",
      link("Relabel it", "arrivals", arrival.id),
      ".",
    );
  }
  /** @param {string} id */
  const stored = (id) =>
    h(
      "p",
      { class: "notice success" },
      "Stored as ",
      link("an arrival", "arrivals", id),
      ". ",
      link("Rebuild its template", "templates"),
      " to learn from it.",
    );
  if (attribution?.arrival) return stored(attribution.arrival);

  const element = h("div", { role: "status" });
  const { onset, recipe, source } = result;
  const phase = result.candidates.at(0)?.phase;
  /** @param {Schema<"Review">} label */
  async function store(label) {
    if (attribution) {
      Object.assign(
        attribution,
        await api.send("post", "/v1/arrays/{array}/attributions/{id}/review", { id: attribution.id }, { ...label, onset }),
      );
    }
    const id = attribution?.arrival ?? (await api.send("post", "/v1/arrays/{array}/arrivals", { ...label, onset, recipe }, body)).id;
    fill(element, stored(id));
  }
  async function save() {
    const saved = await api.send("post", "/v1/arrays/{array}/classify", { onset, recipe, save: true }, body);
    fill(
      element,
      h(
        "p",
        { class: "notice success" },
        "Saved for review. ",
        link("Its link can be shared", "attribute", "", { attribution: saved.attribution, recipe }),
        ".",
      ),
    );
  }
  return fill(
    element,
    toolbar(
      source !== null && button(`Confirm ${source}`, () => store({ source, phase }), { role: "curate", kind: "primary" }),
      button(source ? "Correct…" : "Label…", () => labelDialog(api, { source: result.candidates.at(0)?.source, phase }, store), {
        role: "curate",
      }),
      !attribution && button("Save for review", save),
    ),
  );
}
