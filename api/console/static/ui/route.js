// Links. Everything that a view depends on is in the URL's fragment, so that the URL can be shared:
// #/arrays/{array}/{page}/{id}?{query}, or #/{page}/{id} for a page of no array.
import { h } from "./dom.js";

/** @typedef {Record<string, string | number | null | undefined>} Query */

export function route() {
  const [path, ...query] = location.hash.replace(/^#\/?/, "").split("?");
  const parts = path.split("/").map(decode);
  const array = parts[0] === "arrays" ? (parts.splice(0, 2)[1] ?? "") : "";
  return { array, page: parts[0] ?? "", id: parts[1] ?? "", query: new URLSearchParams(query.join("?")) };
}

/**
 * Returns the URL of a page of an array, by default the present one.
 * @param {string} page
 * @param {Query} query
 */
export function href(page, id = "", query = {}, array = route().array) {
  const parts = [...(array ? ["arrays", array] : []), page, id].filter(Boolean);
  const search = new URLSearchParams(Object.entries(query).flatMap(([k, v]) => (v == null || v === "" ? [] : [[k, String(v)]])));
  return `#/${parts.map(encodeURIComponent).join("/")}${search.size ? `?${search}`.replaceAll("%3A", ":") : ""}`;
}

/** @param {Child} text @param {string} page @param {Query} query */
export const link = (text, page, id = "", query = {}) => h("a", { href: href(page, id, query) }, text);

/** Returns the present URL with some of its query changed. @param {Query} changes */
export function amended(changes) {
  const { page, id, query } = route();
  return href(page, id, { ...Object.fromEntries(query), ...changes });
}

/** Records a change that the page has already shown. @param {Query} changes */
export function remember(changes) {
  history.replaceState(null, "", amended(changes));
}

/** Shows the page at a URL, afresh if it is the present one. @param {string} url */
export function go(url) {
  if (url === location.hash) refresh();
  else location.hash = url;
}

/** Reads the present page's data again. */
export function refresh() {
  dispatchEvent(new HashChangeEvent("hashchange"));
}

/** @param {string} part */
function decode(part) {
  try {
    return decodeURIComponent(part);
  } catch {
    return part; // a stray %, which the API will refuse by name
  }
}
