// Telling the user what is happening: loading, success and failure.
import { ApiError } from "../api/client.js";
import { h, refill, set } from "./dom.js";
import { capital } from "./format.js";
import { refresh } from "./route.js";

/** @import { Client } from "../api/client.js" */

const toastMs = 7000;

/** A mistake that the console itself notices in what the user gave. */
export class InputError extends Error {}

/**
 * Shows an error's cause, or nothing for work that was given up. An error that is neither
 * the API's nor the user's is a bug, and is logged too.
 * @param {unknown} error
 */
export function failure(error) {
  if (error instanceof DOMException && error.name === "AbortError") return null;
  if (!(error instanceof ApiError || error instanceof InputError)) reportError(error);
  const stale = error instanceof ApiError && [0, 401, 412].includes(error.status);
  return h(
    "div",
    { class: "notice failure", role: "alert" },
    capital(error instanceof Error ? error.message : String(error)),
    error instanceof ApiError && [" ", h("code", {}, error.code)],
    stale && [" ", h("button", { type: "button", onclick: refresh }, "Reload")],
  );
}

/** Says that something was done. @param {Child[]} message */
export function announce(...message) {
  const element = h("div", { class: "notice success" }, message);
  toast(element);
  setTimeout(() => element.remove(), toastMs);
}

/** Shows a notice over the page until it is dismissed. @param {HTMLElement | null | false} notice */
export function toast(notice) {
  if (!notice) return;
  notice.append(h("button", { type: "button", class: "dismiss", "aria-label": "Dismiss", onclick: () => notice.remove() }, "×"));
  document.getElementById("toasts")?.append(notice);
}

/**
 * Makes a part of a page that loads by itself. Each load ends the one before, whose content
 * stays, dimmed, until the new is ready. A failure takes the content's place.
 * @param {Client} api
 */
export function region(api, element = h("div", { class: "stack" })) {
  let latest = new AbortController();
  /** @param {(api: Client) => Promise<Child>} build */
  async function load(build) {
    latest.abort();
    latest = new AbortController();
    const own = api.until(latest.signal);
    set(element, { "aria-busy": "true" });
    const content = await build(own).catch(failure);
    if (own.signal.aborted) return;
    refill(set(element, { "aria-busy": null }), content);
  }
  return { element, load };
}

/**
 * Makes a region that loads once.
 * @param {Client} api
 * @param {(api: Client) => Promise<Child>} build
 */
export function later(api, build) {
  const part = region(api);
  part.load(build);
  return part.element;
}
