// One arrival: its waveform, its label and its history.
import { unchanged } from "../api/client.js";
import { TraceView } from "../plot/traces.js";
import { badge, card, facts, heading } from "../ui/blocks.js";
import { button } from "../ui/controls.js";
import { commas, h } from "../ui/dom.js";
import { download } from "../ui/files.js";
import { confirmDelete } from "../ui/form.js";
import { parseTime, time } from "../ui/format.js";
import { go, href, link } from "../ui/route.js";
import { arrivalDialog } from "./arrivals.js";
import { changes } from "./history.js";

/** @param {Page} page */
export async function arrivalPage({ api, id }) {
  const [arrival, { traces }, templates] = await Promise.all([
    api.get("/v1/arrays/{array}/arrivals/{id}", { id }),
    api.get("/v1/arrays/{array}/arrivals/{id}/waveform", { id }),
    api.all("/v1/arrays/{array}/templates"),
  ]);
  const users = templates.filter((t) => t.arrivals.includes(id));
  const recipe = await api.get("/v1/arrays/{array}/recipes/{recipe}", { recipe: users.at(0)?.recipe ?? "default" });
  const view = new TraceView(traces, recipe);
  view.show(parseTime(arrival.onset));
  async function remove() {
    await api.send("delete", "/v1/arrays/{array}/arrivals/{id}", { id }, undefined, unchanged(arrival));
    go(href("arrivals"));
  }
  return [
    heading(
      [`Arrival at ${time(arrival.onset)} `, arrival.excluded && badge("excluded")],
      h("span", { class: "prose" }, arrival.note),
      button("Attribute it", () => go(href("attribute", "", { arrival: id, recipe: recipe.name }))),
      button("Edit…", async () => arrivalDialog(api, arrival, await api.all("/v1/sources")), { role: "curate" }),
      button("Download miniSEED", () =>
        download(api.open("/v1/arrays/{array}/arrivals/{id}/waveform", { id, format: "mseed" }), `${id}.mseed`),
      ),
      button(
        "Delete…",
        () => confirmDelete("this arrival", "Its waveform goes with it. One that a template has used can only be excluded.", remove),
        { role: "curate" },
      ),
    ),
    card(
      null,
      facts({
        Source: arrival.source ? link(arrival.source, "arrivals", "", { source: arrival.source }) : "unlabelled",
        Phase: arrival.phase,
        Weight: arrival.weight,
        Sensors: arrival.sensors.length,
        "In templates": users.length ? commas(users.map((t) => link(t.name, "templates", t.name))) : "none",
        Id: h("code", {}, id),
      }),
    ),
    card(null, view.element),
    card("History", await changes(api, { kind: "arrival", name: id })),
  ];
}
