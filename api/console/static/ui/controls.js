// Buttons and labelled inputs.
import { may } from "../api/token.js";
import { h, set } from "./dom.js";
import { failure, toast } from "./feedback.js";
import { amended, go } from "./route.js";

/** @import { Attributes } from "./dom.js" */
/** @typedef {{role?: Schema<"Identity">["role"], kind?: "primary" | "danger", label?: string}} ButtonOptions */
/** @typedef {string | [value: string, text: string]} Option */

/** Disables a button whose role the caller lacks, and says why. @param {ButtonOptions["role"]} role */
export const needs = (role) => (role && !may(role) ? { disabled: true, title: `This needs a token with the role ${role}.` } : {});

/**
 * Makes a button that ignores presses while its action runs, and shows the action's failure.
 * @param {string} text @param {() => unknown} action @param {ButtonOptions} options
 */
export function button(text, action, { role, kind, label } = {}) {
  const element = h("button", { type: "button", class: kind, "aria-label": label, title: label, ...needs(role) }, text);
  element.addEventListener("click", async () => {
    if (element.ariaBusy) return;
    set(element, { "aria-busy": "true" });
    try {
      await action();
    } catch (error) {
      toast(failure(error));
    }
    set(element, { "aria-busy": null });
  });
  return element;
}

/** @param {Child} label @param {HTMLElement} control @param {Child} [help] */
export const labelled = (label, control, help) =>
  h("label", { class: "field" }, h("span", {}, label), control, help ? h("small", {}, help) : null);

/** @param {string} label @param {string} name @param {Attributes} attributes @param {Child} [help] */
export const textField = (label, name, attributes = {}, help) =>
  labelled(label, h("input", { name, autocomplete: "off", spellcheck: "false", ...attributes }), help);

/** @param {string} label @param {string} name @param {Attributes} attributes @param {Child} [help] */
export const numberField = (label, name, attributes = {}, help) =>
  textField(label, name, { type: "number", step: "any", ...attributes }, help);

/** @param {string} label @param {string} name @param {Attributes} attributes @param {Child} [help] */
export const timeField = (label, name, attributes = {}, help) =>
  textField(`${label} (UTC)`, name, { class: "time", placeholder: "YYYY-MM-DD hh:mm:ss", ...attributes }, help);

/**
 * A name of the API's form.
 * @param {string} label
 * @param {string} name
 * @param {Attributes} attributes
 * @param {Child} [help]
 */
export const nameField = (label, name, attributes = {}, help) =>
  textField(
    label,
    name,
    {
      required: true,
      maxlength: 100,
      pattern: "[a-z0-9][a-z0-9._\\-]*",
      title: "Lower-case letters, digits, dots, dashes and underscores",
      ...attributes,
    },
    help,
  );

/** @param {string} label @param {string} name @param {Attributes} attributes @param {Child} [help] */
export const fileField = (label, name, attributes = {}, help) => labelled(label, h("input", { type: "file", name, ...attributes }), help);

/** @param {string} label @param {string} name @param {(checked: boolean) => unknown} [changed] */
export function checkbox(label, name, checked = false, changed) {
  const box = h("input", { type: "checkbox", name, checked });
  box.addEventListener("change", () => changed?.(box.checked));
  return h("label", { class: "check" }, box, label);
}

/**
 * @param {string} label @param {string} name @param {Option[]} options @param {string | null} [value]
 * @param {(value: string) => unknown} [changed]
 */
export function choice(label, name, options, value, changed) {
  const select = h(
    "select",
    { name },
    options.map((option) => {
      const [id, text] = typeof option === "string" ? [option, option] : option;
      return h("option", { value: id, selected: id === value }, text);
    }),
  );
  select.addEventListener("change", () => changed?.(select.value));
  return labelled(label, select);
}

/**
 * A choice that is kept in the link.
 * @param {URLSearchParams} query
 * @param {string} label
 * @param {string} name
 * @param {Option[]} options
 */
export const filter = (query, label, name, options) =>
  choice(label, name, options, query.get(name), (value) => go(amended({ [name]: value })));

/** @param {{name: string}[]} items */
export const names = (items) => items.map((item) => item.name);
