// Building elements. Strings only ever become text nodes or attribute values, never markup.

/** @typedef {{[name: string]: string | number | boolean | null | undefined | ((event: Event) => unknown)}} Attributes */

/**
 * Makes an HTML element. A function named on<event> listens for that event.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag @param {Attributes} attributes @param {Child[]} children
 */
export const h = (tag, attributes = {}, ...children) => fill(set(document.createElement(tag), attributes), children);

/**
 * Makes an SVG element.
 * @template {keyof SVGElementTagNameMap} Tag
 * @param {Tag} tag @param {Attributes} attributes @param {Child[]} children
 */
export const svg = (tag, attributes = {}, ...children) =>
  fill(set(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes), children);

/**
 * @template {Element} E
 * @param {E} element @param {Attributes} attributes
 */
export function set(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name.slice(2), value);
    else if (value === false || value == null) element.removeAttribute(name);
    else element.setAttribute(name, value === true ? "" : String(value));
  }
  return element;
}

/**
 * Replaces an element's content.
 * @template {Element} E
 * @param {E} element @param {Child[]} children
 */
export function fill(element, ...children) {
  const fragment = document.createDocumentFragment();
  /** @param {Child} child */
  const add = (child) => {
    if (Array.isArray(child)) child.forEach(add);
    else if (child !== false && child != null) fragment.append(child instanceof Node ? child : String(child));
  };
  add(children);
  element.replaceChildren(fragment);
  return element;
}

/**
 * Replaces an element's content with a fresh copy of the same. A field that had the focus hands it to its namesake.
 * @param {Element} element
 * @param {Child} content
 */
export function refill(element, content) {
  const name = element.contains(document.activeElement) && document.activeElement?.getAttribute("name");
  fill(element, content);
  const namesake = name && element.querySelector(`[name="${CSS.escape(name)}"]`);
  if (namesake instanceof HTMLElement) namesake.focus({ preventScroll: true });
}

/** Puts commas between items. @param {Child[]} items */
export const commas = (items) => items.map((item, i) => [i > 0 && ", ", item]);
