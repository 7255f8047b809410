// Giving an arrival its source, which may be a new one.
import { choice, nameField, names, textField } from "../ui/controls.js";
import { formDialog } from "../ui/form.js";

/**
 * @param {Page["api"]} api @param {Schema<"Review">} proposed
 * @param {(label: Schema<"Review">) => unknown} store
 */
export async function labelDialog(api, proposed, store) {
  const sources = await api.all("/v1/sources");
  formDialog("Store as an arrival", "The waveform round the onset is kept, under this label.", {
    fields: [
      sources.length > 0 && choice("Source", "source", names(sources), proposed.source),
      nameField(sources.length ? "Or a new source" : "New source", "new_source", { required: sources.length === 0 }),
      textField("Phase", "phase", { value: proposed.phase ?? "P", required: true }),
      textField("Note", "note", { maxlength: 4000 }),
    ],
    submit: "Store",
    async action(values) {
      const source = values.text("new_source") ?? values.string("source");
      // A PUT replaces, so it must not reach a source that someone has made since the list was read.
      if (values.text("new_source") && !names(await api.all("/v1/sources")).includes(source)) {
        await api.send("put", "/v1/sources/{source}", { source }, {});
      }
      await store({ source, phase: values.text("phase"), note: values.text("note") });
    },
  });
}
