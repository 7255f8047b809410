// Arrivals that a job left out.
import { card, folded } from "../ui/blocks.js";
import { h } from "../ui/dom.js";
import { count } from "../ui/format.js";
import { link } from "../ui/route.js";
import { table } from "../ui/table.js";

/** @param {string} what follows "3 arrivals" @param {Schema<"Omission">[]} list */
export const omissions = (what, list) =>
  list.length > 0 &&
  card(
    null,
    folded(
      `${count(list.length, "arrival")} ${what}`,
      table(list, {
        Arrival: (o) => link(`…${o.arrival.slice(-8)}`, "arrivals", o.arrival),
        Reason: (o) => h("span", { class: "prose" }, o.reason),
      }),
    ),
  );
