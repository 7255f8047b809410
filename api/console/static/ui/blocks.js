// The static parts that pages are made of.
import { h } from "./dom.js";
import { words } from "./format.js";

/**
 * A page's title, what it is for, and its actions.
 * @param {Child} title
 * @param {Child} summary
 * @param {Child[]} actions
 */
export const heading = (title, summary, ...actions) =>
  h("div", { class: "heading" }, h("div", {}, h("h1", {}, title), h("p", { class: "muted" }, summary)), toolbar(actions));

/** @param {Child} title @param {Child[]} content */
export const card = (title, ...content) => h("section", { class: "card" }, title ? h("h2", {}, title) : null, content);

/** Lays blocks side by side, as far as there is room. @param {Child[]} blocks */
export const columns = (...blocks) => h("div", { class: "columns" }, blocks);

/** @param {Child[]} controls */
export const toolbar = (...controls) => h("div", { class: "toolbar" }, controls);

/** @param {Child[]} text */
export const hint = (...text) => h("p", { class: "muted" }, text);

/**
 * Says why there is nothing to show, and what to do next.
 * @param {string} title
 * @param {Child[]} advice
 */
export const empty = (title, ...advice) => h("div", { class: "empty" }, h("strong", {}, title), h("p", {}, advice));

/** @param {Child[]} content */
export const caution = (...content) => h("div", { class: "notice caution" }, content);

/** A state or verdict. The word carries the meaning, and the colour only repeats it. @param {string} state */
export const badge = (state) => h("span", { class: "badge", "data-state": state }, words(state));

/** @param {Record<string, Child>} entries those that are false or undefined are left out */
export const facts = (entries) =>
  h(
    "dl",
    { class: "facts" },
    Object.entries(entries).map(
      ([name, value]) => value !== false && value !== undefined && h("div", {}, h("dt", {}, name), h("dd", {}, value)),
    ),
  );

/** @param {Schema<"Warning">[] | undefined} list */
export const warnings = (list) =>
  !!list?.length &&
  caution(
    h(
      "ul",
      {},
      list.map((w) => h("li", {}, h("strong", {}, w.sensor ?? words(w.code)), ": ", w.detail)),
    ),
  );

/**
 * A number with a bar that shows it as a share.
 * @param {string} text
 * @param {number} share
 */
export function bar(text, share) {
  const element = h("span", { class: "bar" }, h("span", { "aria-hidden": "true" }), text);
  element.style.setProperty("--share", String(Math.max(0, Math.min(1, share))));
  return element;
}

/**
 * Content that is folded away until it is asked for.
 * @param {Child} summary
 * @param {Child[]} content
 */
export const folded = (summary, ...content) => h("details", {}, h("summary", {}, summary), content);
