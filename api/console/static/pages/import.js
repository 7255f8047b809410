// Import: sources and arrivals from a table of picks and waveform files.
import { card, facts, warnings } from "../ui/blocks.js";
import { fileField, textField } from "../ui/controls.js";
import { h } from "../ui/dom.js";
import { count } from "../ui/format.js";
import { link } from "../ui/route.js";
import { table } from "../ui/table.js";
import { jobPage } from "./job.js";
import { dataFields } from "./uploads.js";

/** @param {Page} page */
export function importPage(page) {
  const data = dataFields(page.api);
  return jobPage(page, {
    kind: "import",
    title: "Import",
    summary: "Cuts an arrival from the waveforms at each pick, and makes the sources. Repeating it makes no duplicates.",
    fields: async () => [
      fileField(
        "Table of picks",
        "picks",
        { required: true },
        "CSV with the columns onset and source, and perhaps phase, weight, latitude and longitude.",
      ),
      await data.fields(),
      textField("Phase", "phase", { placeholder: "P" }, "For rows that give none."),
    ],
    start: async (values, progress) =>
      page.api.send(
        "post",
        "/v1/arrays/{array}/imports",
        { uploads: await data.upload(values, progress), phase: values.text("phase") },
        values.files("picks")[0],
      ),
    result: (/** @type {Schema<"ImportResult">} */ result) => [
      card(
        null,
        facts({
          Rows: result.rows,
          "New arrivals": result.created,
          "Stored before": result.existing,
          Rejected: result.rejected.length,
          "New sources": result.new_sources.length,
        }),
        warnings(result.warnings),
        result.created + result.existing > 0 &&
          h(
            "p",
            {},
            "Next, ",
            link("build templates", "templates"),
            ", or ",
            link("cluster the arrivals", "clusterings"),
            " to check their labels.",
          ),
      ),
      result.rejected.length > 0 &&
        card(
          `${count(result.rejected.length, "row")} rejected`,
          table(result.rejected, {
            ">Line": (row) => row.line,
            Reason: (row) => h("span", { class: "prose" }, row.detail),
          }),
        ),
    ],
  });
}
