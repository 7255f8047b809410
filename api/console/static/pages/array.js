// An array: its sensors, their map, and what plane waves they can resolve.
import { sensorMap } from "../plot/ground.js";
import { slownessMap } from "../plot/slowness.js";
import { card, caution, columns, facts, heading } from "../ui/blocks.js";
import { button, filter, names, textField } from "../ui/controls.js";
import { h } from "../ui/dom.js";
import { InputError, later } from "../ui/feedback.js";
import { download } from "../ui/files.js";
import { formDialog } from "../ui/form.js";
import { distance, fixed, moment, position, short } from "../ui/format.js";
import { go, link } from "../ui/route.js";
import { table } from "../ui/table.js";
import { putStations, stationFields } from "./array-new.js";

/** @param {Page} page */
export async function arrayPage({ api, array, query }) {
  const [recipes, arrivals] = await Promise.all([
    api.all("/v1/arrays/{array}/recipes"),
    api.get("/v1/arrays/{array}/arrivals", { limit: 1 }),
  ]);
  const recipe = query.get("recipe") ?? "default";
  const replace = () =>
    formDialog("Replace the sensors", "Adding sensors leaves templates working. Moving one, or changing its gain, outdates them.", {
      fields: stationFields(),
      submit: "Replace",
      action: (values) => putStations(api, array.name, values),
    });
  return [
    heading(
      array.name,
      h("span", { class: "prose" }, array.description),
      recipes.length > 1 && filter(new URLSearchParams({ recipe }), "Recipe", "recipe", names(recipes)),
      button("Replace sensors…", replace, { role: "curate" }),
      button("Export archive", () => download(api.open("/v1/arrays/{array}/archive"), `${array.name}.tar.gz`)),
      button("Delete…", () => deleteDialog(api, array.name), { role: "admin" }),
    ),
    arrivals.items.length === 0 &&
      caution(
        "This array has no arrivals yet. Fit ",
        link("its recipe", "recipes"),
        " to your signals, then ",
        link("import picks", "imports"),
        ".",
      ),
    card(
      null,
      facts({
        Sensors: array.sensors.length,
        Aperture: distance(array.aperture_km),
        Centre: position(array),
        "Created (UTC)": moment(array.created_at),
      }),
    ),
    columns(
      card(null, sensorMap(array.sensors)),
      card(
        null,
        later(api, async (own) => response(await own.get("/v1/arrays/{array}/recipes/{recipe}/response", { recipe }), recipe)),
      ),
    ),
    card(
      null,
      table(array.sensors, {
        Sensor: (s) => s.id,
        Position: position,
        ">East (km)": (s) => fixed(s.east_km, 4),
        ">North (km)": (s) => fixed(s.north_km, 4),
        ">Elevation (m)": (s) => fixed(s.elevation_m, 1),
        ">Gain": (s) => short(s.gain, 6),
      }),
    ),
  ];
}

/** @param {Schema<"BeamPattern">} pattern @param {string} recipe */
function response({ grid, frequencies_hz: hz, half_power_width: width }, recipe) {
  const widths =
    width.widest_s_km === null
      ? "In some direction the main lobe never falls to half power."
      : `The main lobe is ${[...new Set([short(width.narrowest_s_km, 2), short(width.widest_s_km, 2)])].join(" to ")} s/km wide at half power; a beam blurs sources that lie closer together.`;
  return slownessMap(grid, {
    title: "Array response",
    offsets: true,
    note: `The mean over ${short(hz[0])}–${short(hz.at(-1))} Hz, the bands of recipe ${recipe}. ${widths}`,
  });
}

/** @param {Page["api"]} api @param {string} name */
function deleteDialog(api, name) {
  formDialog(
    `Delete ${name}?`,
    "All its arrivals, templates and scans go with it, and cannot be brought back. Export an archive first if in doubt.",
    {
      fields: textField("Type its name", "name", { required: true }),
      submit: "Delete",
      danger: true,
      async action(values) {
        if (values.text("name") !== name) throw new InputError(`the array's name is ${name}`);
        await api.send("delete", "/v1/arrays/{array}", { cascade: true });
        go("#/");
      },
    },
  );
}
