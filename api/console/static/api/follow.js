// Following work as it goes on: jobs by polling, and detections by server-sent events.
import { ApiError } from "./client.js";

/** @import { Client } from "./client.js" */

const firstPollMs = 100;
const slowestPollMs = 1500;

/** @param {Schema<"Job">} job */
export const unfinished = (job) => job.state === "queued" || job.state === "running";

/**
 * Reports a job's progress until it ends, and returns it. It outlasts a restart of the service.
 * @param {Client} api @param {Schema<"Job">} job @param {(job: Schema<"Job">) => void} report
 */
export async function followJob(api, job, report) {
  for (let wait = firstPollMs; unfinished(job); wait = Math.min(wait * 1.4, slowestPollMs)) {
    report(job);
    await sleep(wait);
    job = (await api.get("/v1/jobs/{id}", { id: job.id }).catch(ignorePassing)) ?? job;
  }
  return job;
}

/**
 * Reports a scan's detections until its last, resuming a stream that breaks.
 * EventSource cannot send a token, so the stream is read through fetch.
 * @param {Client} api @param {string} scan @param {(detection: Schema<"Detection">) => void} report
 */
export async function followDetections(api, scan, report) {
  /** @type {Record<string, string>} */
  const resume = {};
  for (; ; await sleep(slowestPollMs)) {
    const response = await api.open("/v1/arrays/{array}/detections/stream", { scan }, resume).catch(ignorePassing);
    if (!response?.body) continue;
    for await (const event of events(response.body)) {
      if (event.event === "end") return;
      if (event.id) resume["Last-Event-ID"] = event.id;
      if (event.event === "detection") report(JSON.parse(event.data));
    }
  }
}

/** Yields the fields of each event, until the stream ends or breaks. @param {NonNullable<Response["body"]>} body */
async function* events(body) {
  const reader = body.pipeThrough(new TextDecoderStream()).getReader();
  for (let rest = ""; ;) {
    const chunk = await reader.read().catch(() => undefined);
    if (!chunk || chunk.done) return;
    const blocks = (rest + chunk.value).split("\n\n");
    rest = blocks.pop() ?? "";
    for (const block of blocks) yield Object.fromEntries([...block.matchAll(/^(\w+): ?([^\n]*)/gm)].map((m) => [m[1], m[2]]));
  }
}

/** Swallows the errors that waiting may cure. @param {unknown} error */
function ignorePassing(error) {
  if (!(error instanceof ApiError && [0, 429, 502, 503].includes(error.status))) throw error;
  return undefined;
}

/** @param {number} ms */
const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
