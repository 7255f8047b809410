// One template: its state, its versions, and the pictures by which it is judged.
import { unchanged } from "../api/client.js";
import { badge, card, caution, columns, facts, folded, heading, toolbar } from "../ui/blocks.js";
import { button } from "../ui/controls.js";
import { h } from "../ui/dom.js";
import { InputError, announce, later } from "../ui/feedback.js";
import { confirmDelete } from "../ui/form.js";
import { count, moment, slowness, time } from "../ui/format.js";
import { amended, go, href, link } from "../ui/route.js";
import { table } from "../ui/table.js";
import { changes } from "./history.js";
import { diagnostics } from "./template-diagnostics.js";

/** @param {Page} page */
export async function templatePage(page) {
  const { api, id: template, query } = page;
  const [current, versions] = await Promise.all([
    api.get("/v1/arrays/{array}/templates/{template}", { template }),
    api.all("/v1/arrays/{array}/templates/{template}/versions", { template }),
  ]);
  const shown = versions.find((v) => v.version === Number(query.get("version") ?? current.version));
  if (!shown) throw new InputError(`template ${template} has no version ${query.get("version")}`);
  const source = await api.get("/v1/sources/{source}", { source: shown.source });

  /** @param {Promise<Schema<"Template">>} request */
  async function done(request) {
    const now = await request;
    announce(`Template ${template} is ${now.state}, at version ${now.version}.`);
    go(amended({ version: null }));
  }
  /** @param {Schema<"TemplateChange">} change */
  const update = (change) => done(api.send("patch", "/v1/arrays/{array}/templates/{template}", { template }, change, unchanged(current)));
  const rebuild = () =>
    done(api.send("post", "/v1/arrays/{array}/templates/{template}/rebuild", { template }, undefined, unchanged(current)));
  async function remove() {
    await api.send("delete", "/v1/arrays/{array}/templates/{template}", { template }, undefined, unchanged(current));
    go(href("templates"));
  }
  /** @param {number} version */
  const restore = (version) =>
    button(version < current.version ? "Roll back to this" : "Make current", () => update({ version }), { role: "curate" });

  return [
    heading(
      [template, " ", badge(current.state)],
      h("span", { class: "prose" }, source.description),
      button("Rebuild", rebuild, { role: "curate", kind: current.outdated ? "primary" : undefined }),
      button(
        current.state === "active" ? "Retire" : "Activate",
        () => update({ state: current.state === "active" ? "retired" : "active" }),
        { role: "curate" },
      ),
      button(
        "Delete…",
        () => confirmDelete(`template ${template}`, "All its versions go, and its arrivals stay. Retiring it would keep them.", remove),
        { role: "curate" },
      ),
    ),
    current.outdated && caution(`Outdated: ${current.outdated_reasons.join("; ")}.`),
    shown.version !== current.version &&
      caution(`This is version ${shown.version}. The current one is `, link(`version ${current.version}`, "templates", template), "."),
    card(
      null,
      facts({
        Source: link(shown.source, "arrivals", "", { source: shown.source }),
        Phase: shown.phase,
        Recipe: link(shown.recipe, "recipes"),
        Version: shown.version,
        Rank: shown.rank,
        Arrivals: used(shown),
        Sensors: shown.sensors.length,
        [`Label slowness (${shown.label.origin})`]: slowness(shown.label),
      }),
    ),
    later(api, (own) => diagnostics({ ...page, api: own }, shown)),
    columns(
      card(
        "Versions",
        table(versions, {
          Version: (v) => link(`v${v.version}`, "templates", template, { version: v.version }),
          "Built (UTC)": (v) => moment(v.created_at),
          By: (v) => v.created_by,
          ">Arrivals": used,
          Use: (v) => (v.version === current.version ? badge("current") : toolbar(restore(v.version))),
        }),
      ),
      card(
        "History",
        later(api, (own) => changes(own, { kind: "template", name: template })),
      ),
    ),
    card(
      null,
      folded(
        `The ${count(shown.members.length, "arrival")} of version ${shown.version}`,
        later(api, (own) => members(own, shown)),
      ),
    ),
  ];
}

/** @param {Schema<"TemplateVersion">} version */
const used = (version) => version.members.filter((m) => !m.left_out).length;

/** @param {Page["api"]} api @param {Schema<"TemplateVersion">} version */
async function members(api, version) {
  const arrivals = new Map((await api.all("/v1/arrays/{array}/arrivals", { source: version.source })).map((a) => [a.id, time(a.onset)]));
  return table(version.members, {
    "Onset (UTC)": (m) => link(arrivals.get(m.arrival) ?? "since relabelled", "arrivals", m.arrival),
    ">Weight": (m) => m.weight,
    "Left out because": (m) => h("span", { class: "prose" }, m.left_out),
  });
}
