// The pages of an array, and the navigation between them.
import { arrayPage } from "./pages/array.js";
import { arrivalPage } from "./pages/arrival.js";
import { arrivalsPage } from "./pages/arrivals.js";
import { attributePage } from "./pages/attribute.js";
import { clusteringPage } from "./pages/clustering.js";
import { evaluationPage } from "./pages/evaluation.js";
import { historyPage } from "./pages/history.js";
import { importPage } from "./pages/import.js";
import { jobsPage } from "./pages/jobs.js";
import { rebuildPage } from "./pages/rebuild.js";
import { recipesPage } from "./pages/recipes.js";
import { reviewPage } from "./pages/review.js";
import { scanPage } from "./pages/scan.js";
import { sourcesPage } from "./pages/sources.js";
import { templatePage } from "./pages/template.js";
import { templatesPage } from "./pages/templates.js";
import { tokenButton } from "./pages/token.js";
import { tuningPage } from "./pages/tuning.js";
import { choice, names } from "./ui/controls.js";
import { h } from "./ui/dom.js";
import { go, href, route } from "./ui/route.js";

/** @type {{section: string, path: string, title: string, open: (page: Page) => Promise<Child>}[]} */
const pages = [
  { section: "Attribute", path: "attribute", title: "Attribute", open: attributePage },
  { section: "Registry", path: "array", title: "Array", open: arrayPage },
  { section: "Registry", path: "recipes", title: "Recipes", open: recipesPage },
  { section: "Registry", path: "sources", title: "Sources", open: sourcesPage },
  { section: "Registry", path: "arrivals", title: "Arrivals", open: (page) => (page.id ? arrivalPage(page) : arrivalsPage(page)) },
  { section: "Registry", path: "imports", title: "Import", open: importPage },
  { section: "Registry", path: "templates", title: "Templates", open: (page) => (page.id ? templatePage(page) : templatesPage(page)) },
  { section: "Registry", path: "history", title: "History", open: historyPage },
  { section: "Curate", path: "clusterings", title: "Cluster", open: clusteringPage },
  { section: "Curate", path: "evaluations", title: "Evaluate", open: evaluationPage },
  { section: "Curate", path: "review", title: "Review", open: reviewPage },
  { section: "Curate", path: "tunings", title: "Tune", open: tuningPage },
  { section: "Curate", path: "rebuilds", title: "Rebuild", open: rebuildPage },
  { section: "Scan", path: "scans", title: "Scan", open: scanPage },
  { section: "Jobs", path: "jobs", title: "Jobs", open: jobsPage },
];

/** @param {string} path */
export const findPage = (path) => pages.find((p) => p.path === path)?.open;

/** @param {Schema<"Array">[]} arrays @param {string} array the one to link to @param {Schema<"Identity"> | undefined} identity */
export function navigation(arrays, array, identity) {
  const here = route();
  const current = pages.find((p) => here.array && p.path === here.page);
  const sections = Map.groupBy(array ? pages : [], (p) => p.section);
  const siblings = sections.get(current?.section ?? "") ?? [];
  /** @param {string} text @param {string} url @param {boolean} active */
  const tab = (text, url, active) => h("a", { href: url, "aria-current": active && "page" }, text);
  return [
    h("button", { type: "button", class: "skip", onclick: () => document.querySelector("main")?.focus() }, "Skip to the content"),
    h(
      "div",
      { class: "masthead" },
      h("a", { href: "#/", class: "brand" }, h("img", { src: "console/icon.svg", alt: "", width: 26, height: 26 }), "Matchfield"),
      h(
        "nav",
        { "aria-label": "Sections" },
        [...sections].map(([section, [first]]) => tab(section, href(first.path, "", {}, array), section === current?.section)),
        tab("API", "#/api", !here.array && here.page === "api"),
      ),
      arrays.length > 0 &&
        choice("Array", "array", [...names(arrays), ["", "New array…"]], here.page === "new" ? "" : array, (name) =>
          go(name ? href(current?.path ?? "attribute", "", {}, name) : "#/new"),
        ),
      identity && tokenButton(identity),
    ),
    siblings.length > 1 &&
      h(
        "nav",
        { class: "tabs", "aria-label": current?.section },
        siblings.map((p) => tab(p.title, href(p.path), p === current)),
      ),
  ];
}
