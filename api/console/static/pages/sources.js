// Sources: the places that make signals, which all arrays share.
import { card, empty, heading, toolbar } from "../ui/blocks.js";
import { button, labelled, nameField, names, numberField, textField } from "../ui/controls.js";
import { commas, h } from "../ui/dom.js";
import { InputError } from "../ui/feedback.js";
import { confirmDelete, formDialog } from "../ui/form.js";
import { position, short } from "../ui/format.js";
import { link, refresh } from "../ui/route.js";
import { table } from "../ui/table.js";

/** @param {Page} page */
export async function sourcesPage({ api }) {
  const [sources, templates] = await Promise.all([api.all("/v1/sources"), api.all("/v1/arrays/{array}/templates")]);
  const bySource = Map.groupBy(templates, (t) => t.source);
  /** @param {string} source */
  const remove = (source) => api.send("delete", "/v1/sources/{source}", { source }).then(refresh);
  return [
    heading(
      "Sources",
      "All arrays share them. Those with a template on this array come first.",
      button("New source…", () => sourceDialog(api), { role: "curate", kind: "primary" }),
    ),
    card(
      null,
      sources.length === 0
        ? empty("No sources yet", link("Importing picks", "imports"), " makes one for each label.")
        : table(
            sources.toSorted((a, b) => Number(bySource.has(b.name)) - Number(bySource.has(a.name))),
            {
              Source: (s) => s.name,
              Description: (s) => h("span", { class: "prose" }, s.description),
              Position: position,
              ">Depth (km)": (s) => short(s.depth_km),
              Templates: (s) =>
                h("span", { class: "prose" }, commas((bySource.get(s.name) ?? []).map((t) => link(t.name, "templates", t.name)))),
              Arrivals: (s) => link("List", "arrivals", "", { source: s.name }),
              Change: (s) =>
                toolbar(
                  button("Edit…", () => sourceDialog(api, s), { role: "curate" }),
                  button("Delete…", () => confirmDelete(`source ${s.name}`, "No arrival or template may name it.", () => remove(s.name)), {
                    role: "curate",
                  }),
                ),
            },
          ),
    ),
  ];
}

/** @param {Page["api"]} api @param {Schema<"Source">} [old] */
function sourceDialog(api, old) {
  const velocities = Object.entries(old?.velocities_km_s ?? {})
    .map(([phase, v]) => `${phase}=${v}`)
    .join(", ");
  formDialog(old ? `Source ${old.name}` : "New source", "Coordinates are optional. They give the theoretical plane wave, for comparison.", {
    fields: [
      !old && nameField("Name", "name"),
      labelled("Description", h("textarea", { name: "description", maxlength: 4000 }, old?.description)),
      numberField("Latitude (°)", "latitude", { value: old?.latitude }),
      numberField("Longitude (°)", "longitude", { value: old?.longitude }),
      numberField("Depth (km)", "depth_km", { value: old?.depth_km }),
      textField("Apparent velocities (km/s)", "velocities", { value: velocities, placeholder: "Pn=8, Sn=4.6" }),
    ],
    submit: "Save source",
    async action(values) {
      const source = old?.name ?? values.string("name");
      if (!old && names(await api.all("/v1/sources")).includes(source)) {
        throw new InputError(`there is already a source ${source}; choose another name`);
      }
      await api.send(
        "put",
        "/v1/sources/{source}",
        { source },
        {
          description: values.text("description"),
          latitude: values.number("latitude"),
          longitude: values.number("longitude"),
          depth_km: values.number("depth_km"),
          velocities_km_s: values.pairs("velocities"),
        },
      );
      refresh();
    },
  });
}
