// The shape of every page that runs a job: a form to start one, the earlier runs, progress, and the result.
import { followJob, unfinished } from "../api/follow.js";
import { badge, card, empty, heading, toolbar } from "../ui/blocks.js";
import { button, choice } from "../ui/controls.js";
import { fill, h, set } from "../ui/dom.js";
import { InputError, region } from "../ui/feedback.js";
import { confirmDelete, form, formDialog } from "../ui/form.js";
import { capital, moment, percent } from "../ui/format.js";
import { go, href } from "../ui/route.js";

/**
 * @template Result
 * @typedef {object} JobSpec
 * @property {string} kind the API's name for it; the page's is its plural
 * @property {string} title
 * @property {Child} summary
 * @property {() => Promise<Child>} fields
 * @property {(values: import("../ui/form.js").Values, progress: (text: string) => void) => Promise<Schema<"Job">>} start
 * @property {(api: Page["api"], job: Schema<"Job">) => Child} [meanwhile] is shown while it runs
 * @property {(result: Result, job: Schema<"Job">) => Child | Promise<Child>} result
 */

/**
 * Shows the job that the link names, or else the latest of its kind, or else the form.
 * @template Result
 * @param {Page} page @param {JobSpec<Result>} spec
 */
export async function jobPage({ api, id, query }, spec) {
  const path = `${spec.kind}s`;
  const { items: runs } = await api.get("/v1/jobs", { array: api.array, kind: spec.kind });
  /** @returns {Promise<import("../ui/form.js").FormSpec>} */
  const starter = async () => ({
    fields: await spec.fields(),
    submit: `Start ${spec.kind}`,
    role: "curate",
    action: async (values, progress) => go(href(path, (await spec.start(values, progress)).id)),
  });
  if (!id && runs.length === 0) {
    return h("div", { class: "narrow stack" }, heading(spec.title, spec.summary), card(`New ${spec.kind}`, form(await starter())));
  }

  const job = await api.get("/v1/jobs/{id}", { id: id || runs[0].id });
  if (job.kind !== spec.kind || job.array !== api.array) throw new InputError(`job ${job.id} is not a ${spec.kind} of array ${api.array}`);
  if (!id) history.replaceState(null, "", href(path, job.id, Object.fromEntries(query)));
  const remove = () => api.send("delete", "/v1/jobs/{id}", { id: job.id }).then(() => go(href(path)));
  const listed = runs.some((run) => run.id === job.id) ? runs : [job, ...runs];
  return [
    heading(
      spec.title,
      spec.summary,
      choice(
        "Run (UTC)",
        "run",
        listed.map((run) => [run.id, `${moment(run.created_at)}, by ${run.created_by}`]),
        job.id,
        (run) => go(href(path, run)),
      ),
      button(
        "Delete…",
        () => confirmDelete(`this ${spec.kind}`, "Its report goes, with any detections. Arrivals and templates stay.", remove),
        { role: "curate" },
      ),
      button(`New ${spec.kind}…`, async () => formDialog(`New ${spec.kind}`, spec.summary, await starter()), {
        role: "curate",
        kind: "primary",
      }),
    ),
    outcome(api, job, spec),
  ];
}

/**
 * @template Result
 * @param {Page["api"]} api @param {Schema<"Job">} job @param {JobSpec<Result>} spec
 */
function outcome(api, job, spec) {
  const part = region(api);
  const [state, meter] = [h("span"), h("progress", { "aria-label": "Progress" })];
  part.load(async (own) => {
    const running = new AbortController();
    if (unfinished(job)) {
      const cancel = button("Cancel", () => api.send("post", "/v1/jobs/{id}/cancel", { id: job.id }), { role: "curate" });
      fill(
        part.element,
        h("div", { class: "stack running" }, card(null, toolbar(state, meter, cancel)), spec.meanwhile?.(own.until(running.signal), job)),
      );
    }
    const ended = await followJob(own, job, (now) => {
      fill(state, badge(now.state), ` ${percent(now.progress)}`);
      set(meter, { value: now.progress });
    }).finally(() => running.abort());
    if (ended.state === "succeeded") return spec.result(/** @type {Result} */ (ended.result), ended);
    if (!ended.error || ended.state === "cancelled") return empty(`This ${spec.kind} was cancelled`, "Start another when you are ready.");
    return h(
      "div",
      { class: "notice failure", role: "alert" },
      `The ${spec.kind} failed. ${capital(ended.error.detail)} `,
      h("code", {}, ended.error.code),
    );
  });
  return part.element;
}
