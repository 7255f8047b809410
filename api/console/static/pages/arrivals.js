// The list of arrivals, and changing one's label.
import { unchanged } from "../api/client.js";
import { badge, card, empty, heading } from "../ui/blocks.js";
import { button, checkbox, choice, filter, labelled, names, numberField, textField } from "../ui/controls.js";
import { h } from "../ui/dom.js";
import { announce } from "../ui/feedback.js";
import { formDialog } from "../ui/form.js";
import { time } from "../ui/format.js";
import { link, refresh } from "../ui/route.js";
import { pagedTable } from "../ui/table.js";

// No source can have this name.
const unlabelled = "-";

/** @param {Page} page */
export async function arrivalsPage({ api, query }) {
  const sources = await api.all("/v1/sources");
  const source = query.get("source") ?? undefined;
  const params = source === unlabelled ? { unlabelled: true } : { source };
  return [
    heading(
      "Arrivals",
      "Labelled observations, with their waveforms. Templates are built from them.",
      filter(query, "Source", "source", [["", "All"], [unlabelled, "Unlabelled"], ...names(sources)]),
    ),
    card(
      null,
      await pagedTable(
        (paging) => api.get("/v1/arrays/{array}/arrivals", { ...params, ...paging }),
        {
          "Onset (UTC)": (a) => link(time(a.onset), "arrivals", a.id),
          Source: (a) => [a.source ?? badge("unlabelled"), " ", a.excluded && badge("excluded")],
          Phase: (a) => a.phase,
          ">Weight": (a) => a.weight,
          ">Sensors": (a) => a.sensors.length,
          Note: (a) => h("span", { class: "prose" }, a.note),
          Change: (a) => button("Edit…", () => arrivalDialog(api, a, sources), { role: "curate" }),
        },
        empty(
          source ? "No such arrivals on this array" : "No arrivals yet",
          link("Import a table of picks", "imports"),
          ", or store them one at a time from ",
          link("Attribute", "attribute"),
          ".",
        ),
      ),
    ),
  ];
}

/** @param {Page["api"]} api @param {Schema<"Arrival">} arrival @param {Schema<"Source">[]} sources */
export function arrivalDialog(api, arrival, sources) {
  formDialog(`Arrival at ${time(arrival.onset)}`, "Templates that a change outdates go on working until they are rebuilt.", {
    fields: [
      choice("Source", "source", [["", "Unlabelled"], ...names(sources)], arrival.source),
      textField("Phase", "phase", { value: arrival.phase, required: true }),
      numberField("Weight", "weight", { value: arrival.weight, required: true }),
      labelled("Note", h("textarea", { name: "note", maxlength: 4000 }, arrival.note)),
      checkbox("Exclude from templates and evaluations", "excluded", arrival.excluded),
    ],
    submit: "Save arrival",
    async action(values) {
      await api.send(
        "patch",
        "/v1/arrays/{array}/arrivals/{id}",
        { id: arrival.id },
        {
          source: values.string("source"),
          phase: values.text("phase"),
          weight: values.number("weight"),
          note: values.string("note"),
          excluded: values.flag("excluded"),
        },
        unchanged(arrival),
      );
      announce("Saved. ", link("Templates", "templates"), " shows any that are now outdated.");
      refresh();
    },
  });
}
