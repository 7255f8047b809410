// The console's entry point: it shows the page that the URL names.
import { ApiError, Client } from "./api/client.js";
import { setIdentity } from "./api/token.js";
import { newArrayPage } from "./pages/array-new.js";
import { referencePage } from "./pages/reference.js";
import { tokenPage } from "./pages/token.js";
import { findPage, navigation } from "./site.js";
import { empty } from "./ui/blocks.js";
import { h, refill, set } from "./ui/dom.js";
import { failure } from "./ui/feedback.js";
import { href, route } from "./ui/route.js";

const main = /** @type {HTMLElement} */ (document.querySelector("main"));
const header = /** @type {HTMLElement} */ (document.querySelector("header"));

let visit = new AbortController();
let lastArray = "";
let lastPath = "";

async function show() {
  visit.abort();
  const { signal } = (visit = new AbortController());
  document.querySelector("dialog")?.close();
  for (const notice of document.querySelectorAll("#toasts .failure")) notice.remove();
  set(main, { "aria-busy": "true" });
  const content = await build(signal).catch(failure);
  if (signal.aborted) return;

  // The same page, shown afresh, keeps its height while its parts load, so that it keeps its place.
  const path = location.hash.split("?")[0];
  main.style.minHeight = path === lastPath ? `${scrollY + innerHeight - main.offsetTop}px` : "";
  refill(set(main, { "aria-busy": null }), content);
  document.title = [main.querySelector("h1")?.textContent, route().array, "Matchfield"].filter(Boolean).join(" · ");
  if (path !== lastPath) scrollTo(0, 0);
  if (lastPath && document.activeElement === document.body) main.focus({ preventScroll: true });
  lastPath = path;
}

/** @param {AbortSignal} signal @returns {Promise<Child>} */
async function build(signal) {
  const service = new Client(signal);
  const identity = await service.get("/v1/identity").catch((error) => {
    if (error instanceof ApiError && error.status === 401) return undefined;
    throw error;
  });
  setIdentity(identity);
  const arrays = identity ? await service.all("/v1/arrays") : [];
  const home = (arrays.find((a) => a.name === (route().array || lastArray)) ?? arrays[0])?.name ?? "";
  if (identity && !route().page) history.replaceState(null, "", home ? href("attribute", "", {}, route().array || home) : "#/new");
  lastArray = home;
  refill(header, navigation(arrays, home, identity));

  const { array: name, page, id, query } = route();
  if (!name && page === "api") return referencePage(new Client(signal, home), id);
  if (!identity) return tokenPage();
  if (!name && page === "new") return newArrayPage(service, arrays);
  const [array, open] = [arrays.find((a) => a.name === name), findPage(page)];
  if (array && open) return open({ api: new Client(signal, name), array, id, query });
  return empty(
    name && !array ? `There is no array “${name}”` : "There is no such page",
    "The link may be mistyped, or for another service. ",
    h("a", { href: "#/" }, "Go to the start"),
    ".",
  );
}

// A file that misses its target must not replace the console.
for (const type of ["dragover", "drop"]) {
  addEventListener(type, (event) => event.target instanceof HTMLInputElement || event.preventDefault());
}
addEventListener("hashchange", show);
show();
