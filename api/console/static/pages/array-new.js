// Creating an array, from a station file or an archive.
import { multipart } from "../api/client.js";
import { card, heading, hint, warnings } from "../ui/blocks.js";
import { fileField, nameField, textField, timeField } from "../ui/controls.js";
import { h } from "../ui/dom.js";
import { InputError, announce, toast } from "../ui/feedback.js";
import { form } from "../ui/form.js";
import { count } from "../ui/format.js";
import { go, href } from "../ui/route.js";

/** @param {Page["api"]} api @param {Schema<"Array">[]} arrays */
export const newArrayPage = (api, arrays) =>
  h(
    "div",
    { class: "narrow stack" },
    heading(
      arrays.length ? "New array" : "Welcome to Matchfield",
      "Describe an array, set its recipe, import picks and build templates. Then it can attribute new signals.",
    ),
    card(
      "From a station file",
      form({
        fields: [nameField("Name", "name", { placeholder: "arces" }), stationFields()],
        submit: "Create array",
        role: "curate",
        async action(values) {
          const name = values.string("name");
          if ((await api.all("/v1/arrays")).some((a) => a.name === name)) {
            throw new InputError(`there is already an array ${name}; choose another name`);
          }
          await putStations(api, name, values);
        },
      }),
    ),
    card(
      "From an archive",
      hint("An archive that was exported from an array's page, here or on another service."),
      form({
        fields: [nameField("Name", "restored"), fileField("Archive", "archive", { required: true })],
        submit: "Restore array",
        role: "admin",
        async action(values) {
          const made = await api.send(
            "put",
            "/v1/arrays/{array}/archive",
            { array: values.string("restored") },
            values.files("archive")[0],
          );
          report(`Restored ${count(made.arrivals, "arrival")} and ${count(made.templates, "template")}.`, made.warnings, made.array);
        },
      }),
    ),
  );

export const stationFields = () => [
  fileField(
    "Station file",
    "stations",
    { required: true, multiple: true },
    "StationXML, FDSN station text, a table of sensors, or SAC files.",
  ),
  textField("Channels", "channels", { placeholder: "NO.AR*..SHZ" }, "Ids or patterns, if the file has others too."),
  timeField("Epoch", "at", {}, "If sensors have been moved or changed."),
];

/** @param {Page["api"]} api @param {string} array @param {import("../ui/form.js").Values} values of stationFields */
export async function putStations(api, array, values) {
  const files = values.files("stations");
  const params = { array, channels: values.list("channels")?.join(","), at: values.text("at") };
  const saved = await api.send("put", "/v1/arrays/{array}", params, files.length === 1 ? files[0] : multipart(files));
  report(`Array ${array} has ${count(saved.sensors.length, "sensor")}.`, saved.warnings, array);
}

/** @param {string} done @param {Schema<"Warning">[] | undefined} list @param {string} array */
function report(done, list, array) {
  announce(done);
  toast(warnings(list));
  go(href("array", "", {}, array));
}
