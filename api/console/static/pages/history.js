// Who changed what.
import { card, empty, heading } from "../ui/blocks.js";
import { filter } from "../ui/controls.js";
import { h } from "../ui/dom.js";
import { moment } from "../ui/format.js";
import { link } from "../ui/route.js";
import { pagedTable } from "../ui/table.js";

/** @param {Page} page */
export const historyPage = async ({ api, query }) => [
  heading(
    "History",
    "Every change to this array's registry, newest first.",
    filter(query, "Kind", "kind", [["", "All"], "array", "recipe", "source", "arrival", "template", "attribution"]),
  ),
  card(null, await changes(api, { kind: query.get("kind") ?? undefined })),
];

/** @param {Page["api"]} api @param {{kind?: string, name?: string}} which */
export function changes(api, which) {
  const array = which.kind === "source" ? undefined : api.array; // sources belong to no array
  return pagedTable(
    (paging) => api.get("/v1/history", { array, ...which, ...paging }),
    {
      "When (UTC)": (c) => moment(c.at),
      Who: (c) => c.actor,
      What: (c) => [`${c.action} ${c.kind} `, !which.name && subject(c)],
      Detail: (c) => h("span", { class: "prose" }, c.detail),
    },
    empty("No changes", "None of this kind has been made."),
  );
}

/** @param {Schema<"Change">} change */
function subject({ kind, name, action }) {
  const text = kind === "arrival" || kind === "attribution" ? `…${name.slice(-8)}` : name;
  return action !== "deleted" && (kind === "arrival" || kind === "template") ? link(text, `${kind}s`, name) : text;
}
