// Forms, in the page or in a dialog. A refused form stays as it was filled in, with the cause beneath it.
import { toolbar } from "./blocks.js";
import { needs } from "./controls.js";
import { fill, h, set } from "./dom.js";
import { InputError, failure } from "./feedback.js";

/**
 * @typedef {object} FormSpec
 * @property {Child} [fields]
 * @property {string} submit the button's text
 * @property {(values: Values, progress: (text: string) => void) => unknown} action
 * @property {Schema<"Identity">["role"]} [role]
 * @property {boolean} [danger]
 * @property {Child} [buttons] more buttons
 */

/** What a form holds. A field left blank is undefined, so that the API applies its default. */
export class Values {
  /** @param {HTMLFormElement} element */
  constructor(element) {
    this.data = new FormData(element);
  }

  /** @param {string} name */
  text(name) {
    return this.string(name) || undefined;
  }

  /** @param {string} name */
  string(name) {
    return String(this.data.get(name) ?? "").trim();
  }

  /** @param {string} name */
  number(name) {
    return this.text(name) === undefined ? undefined : Number(this.text(name));
  }

  /** @param {string} name */
  flag(name) {
    return this.data.has(name);
  }

  /** Reads items parted by commas or spaces. @param {string} name */
  list(name) {
    return this.text(name)
      ?.split(/[\s,]+/)
      .filter(Boolean);
  }

  /** @param {string} name */
  numbers(name) {
    return this.list(name)?.map((item) => {
      if (!Number.isFinite(Number(item))) throw new InputError(`in ${name}, “${item}” is not a number`);
      return Number(item);
    });
  }

  /** Reads items of the form key=number. @param {string} name */
  pairs(name) {
    const pairs = this.text(name)
      ?.split(",")
      .map((item) => {
        const [, key, value] = /^\s*(\S+?)\s*=\s*(\S+)\s*$/.exec(item) ?? [];
        if (!Number.isFinite(Number(value))) {
          throw new InputError(`in ${name}, write “${item.trim()}” as name=number, with commas between entries`);
        }
        return /** @type {const} */ ([key, Number(value)]);
      });
    return pairs && Object.fromEntries(pairs);
  }

  /** @param {string} name */
  files(name) {
    return this.data
      .getAll(name)
      .filter((file) => file instanceof File)
      .filter((file) => file.name !== "");
  }
}

/** @param {FormSpec} spec */
export function form({ fields, submit, action, role, danger, buttons }) {
  const status = h("div", { role: "status" });
  const element = h(
    "form",
    {},
    h("div", { class: "fields" }, fields),
    status,
    toolbar(h("button", { class: danger ? "danger" : "primary", ...needs(role) }, submit), buttons),
  );
  element.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (element.ariaBusy) return;
    set(element, { "aria-busy": "true" });
    try {
      await action(new Values(element), (text) => fill(status, text));
      fill(status);
    } catch (error) {
      fill(status, failure(error)).scrollIntoView({ block: "nearest" });
    }
    set(element, { "aria-busy": null });
  });
  return element;
}

/**
 * Opens a form in a dialog, which closes once its action succeeds.
 * @param {string} title
 * @param {Child} summary
 * @param {FormSpec} spec
 */
export function formDialog(title, summary, spec) {
  const dialog = h("dialog", { "aria-label": title });
  dialog.addEventListener("close", () => dialog.remove());
  const content = form({
    ...spec,
    buttons: [spec.buttons, h("button", { type: "button", autofocus: spec.danger, onclick: () => dialog.close() }, "Cancel")],
    async action(values, progress) {
      await spec.action(values, progress);
      dialog.close();
    },
  });
  document.body.append(fill(dialog, h("h2", {}, title), h("p", { class: "muted" }, summary), content));
  dialog.showModal();
}

/**
 * Asks before a deletion.
 * @param {string} what
 * @param {string} consequence
 * @param {() => unknown} action
 */
export const confirmDelete = (what, consequence, action) =>
  formDialog(`Delete ${what}?`, consequence, { submit: "Delete", danger: true, action });
