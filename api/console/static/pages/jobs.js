// All of an array's jobs.
import { unfinished } from "../api/follow.js";
import { badge, card, empty, heading } from "../ui/blocks.js";
import { button } from "../ui/controls.js";
import { h } from "../ui/dom.js";
import { duration, moment, parseTime, percent } from "../ui/format.js";
import { href, link, refresh } from "../ui/route.js";
import { pagedTable } from "../ui/table.js";

/** A link to one job leads on to the page of its kind. @param {Page} page */
export async function jobsPage({ api, id }) {
  if (id) {
    const job = await api.get("/v1/jobs/{id}", { id });
    location.replace(href(`${job.kind}s`, id, {}, job.array));
    return null;
  }
  return [
    heading("Jobs", "Long work on this array, newest first. It goes on when this page is closed.", button("Refresh", refresh)),
    card(
      null,
      await pagedTable(
        (paging) => api.get("/v1/jobs", { array: api.array, ...paging }),
        {
          Job: (j) => link(j.kind, `${j.kind}s`, j.id),
          State: (j) => [badge(j.state), " ", unfinished(j) && percent(j.progress)],
          "Created (UTC)": (j) => moment(j.created_at),
          By: (j) => j.created_by,
          ">Took": (j) => j.started_at && j.finished_at && duration((parseTime(j.finished_at) - parseTime(j.started_at)) / 1000),
          Error: (j) => h("span", { class: "prose" }, j.error?.detail),
        },
        empty("No jobs yet", "Imports, clusterings, evaluations and scans appear here."),
      ),
    ),
  ];
}
