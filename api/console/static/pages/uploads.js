// Choosing continuous data for a scan or an import: new files, earlier uploads, or both.
import { ApiError } from "../api/client.js";
import { folded, warnings } from "../ui/blocks.js";
import { checkbox, fileField } from "../ui/controls.js";
import { InputError, toast } from "../ui/feedback.js";
import { count, duration, moment, parseTime } from "../ui/format.js";

/** @param {Page["api"]} api */
export function dataFields(api) {
  /** Files that are already up, so that a form that was refused does not send them twice. @type {Map<string, string>} */
  const sent = new Map();
  /** @type {Schema<"Upload">[]} */
  let earlier = [];
  return {
    async fields() {
      earlier = (await api.get("/v1/arrays/{array}/uploads")).items;
      return [
        fileField("Waveform files", "waveforms", { multiple: true }, "miniSEED or SAC, of any length. They are kept for a week."),
        earlier.length > 0 &&
          folded(
            `Or use earlier uploads (${earlier.length})`,
            earlier.map((u) => checkbox(describe(u), u.id)),
          ),
      ];
    },

    /**
     * Returns the uploads' ids, as the API takes them.
     * @param {import("../ui/form.js").Values} values
     * @param {(text: string) => void} progress
     */
    async upload(values, progress) {
      const files = values.files("waveforms");
      const ids = earlier.map((u) => u.id).filter((id) => values.flag(id));
      for (const [i, file] of files.entries()) {
        progress(`Uploading ${file.name} (${i + 1} of ${files.length})…`);
        const key = [file.name, file.size, file.lastModified].join("/");
        const id = sent.get(key) ?? (await send(api, file));
        sent.set(key, id);
        ids.push(id);
      }
      if (ids.length === 0) throw new InputError("choose some waveform files");
      return ids.join(",");
    },
  };
}

/** @param {Page["api"]} api @param {File} file */
async function send(api, file) {
  const upload = await api.send("post", "/v1/arrays/{array}/uploads", { name: file.name }, file).catch((error) => {
    throw error instanceof ApiError ? new ApiError(error.status, error.code, `in ${file.name}: ${error.message}`) : error;
  });
  toast(warnings(upload.warnings));
  return upload.id;
}

/** @param {Schema<"Upload">} u */
const describe = (u) =>
  `${u.name || "unnamed"}: ${count(u.sensors.length, "sensor")}, ${duration((parseTime(u.end) - parseTime(u.start)) / 1000)} from ${moment(u.start)}`;
