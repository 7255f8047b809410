// The waveform that is being attributed: the user's files, a stored arrival's, or a saved attribution's.
import { ApiError, multipart } from "../api/client.js";
import { InputError } from "../ui/feedback.js";
import { count, duration, isoTime, parseTime } from "../ui/format.js";
import { link } from "../ui/route.js";

/**
 * @typedef {object} Recording
 * @property {Child} caption
 * @property {Schema<"Trace">[]} traces
 * @property {Schema<"Waveform"> | FormData} body what to send to have it scored
 * @property {string} [onset]
 * @property {Schema<"Warning">[]} [warnings]
 * @property {boolean} [excerpt] whether the traces are only a part of the files
 * @property {string} [advice] why there are no traces
 * @property {Schema<"Arrival">} [arrival]
 * @property {Schema<"Attribution">} [attribution]
 */

// Larger files are cut round the onset, so that moving the window does not send them again.
const wholeFileBytes = 2 << 20;
const excerptWindows = 20;

/** @param {Page} page @param {Schema<"Recipe">} recipe @param {File[]} files @returns {Promise<Recording>} */
export async function openRecording({ api, query }, recipe, files) {
  const onset = query.get("onset") ?? undefined;
  if (onset && Number.isNaN(parseTime(onset))) throw new InputError(`the link's onset, “${onset}”, is not a time`);
  const id = query.get("arrival") ?? query.get("attribution");
  if (id === null) return openFiles(api, recipe, files, onset);
  if (query.has("arrival")) {
    const [arrival, { traces }] = await Promise.all([
      api.get("/v1/arrays/{array}/arrivals/{id}", { id }),
      api.get("/v1/arrays/{array}/arrivals/{id}/waveform", { id }),
    ]);
    const caption = [link("A stored arrival", "arrivals", id), arrival.source ? `, labelled ${arrival.source}` : ", unlabelled"];
    return { caption, traces, body: { traces }, onset: onset ?? arrival.onset, arrival };
  }
  const [attribution, { traces }] = await Promise.all([
    api.get("/v1/arrays/{array}/attributions/{id}", { id }),
    api.get("/v1/arrays/{array}/attributions/{id}/waveform", { id }),
  ]);
  const caption = [link("Saved for review", "review"), ` by ${attribution.created_by}`];
  return { caption, traces, body: { traces }, onset: onset ?? attribution.onset, attribution };
}

/**
 * @param {Page["api"]} api
 * @param {Schema<"Recipe">} recipe
 * @param {File[]} files
 * @param {string | undefined} onset
 * @returns {Promise<Recording>}
 */
async function openFiles(api, recipe, files, onset) {
  const body = multipart(files);
  const caption = files.length === 1 ? files[0].name : count(files.length, "file");
  if (files.reduce((bytes, file) => bytes + file.size, 0) <= wholeFileBytes) {
    return { caption, ...(await api.compute("/v1/waveforms/decode", {}, body)), body, onset };
  }
  try {
    onset ??= (await api.compute("/v1/arrays/{array}/classify", { recipe: recipe.name, top: 1 }, body)).onset;
    const delaysS = Object.values(recipe.delays_s ?? {}).map(Math.abs);
    const reachS =
      excerptWindows * recipe.window_s +
      Math.abs(recipe.lead_s) +
      Math.max(0, ...delaysS) +
      (recipe.estimator === "filterbank" ? 2 / recipe.step_hz : 0);
    const span = { from: isoTime(parseTime(onset) - 1000 * reachS), to: isoTime(parseTime(onset) + 1000 * reachS) };
    const { traces, warnings } = await api.compute("/v1/waveforms/decode", span, body);
    return {
      caption: `${caption}: ${duration(reachS)} either side of the onset. Type another to move.`,
      traces,
      warnings,
      body: { traces },
      onset,
      excerpt: true,
    };
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    return {
      caption,
      traces: [],
      body,
      excerpt: true,
      advice: `Give an onset within the files, or scan them. The service said: ${error.message}.`,
    };
  }
}

/**
 * Leaves out the channels that the array lacks, unless that is all of them.
 * @param {Schema<"Trace">[]} traces
 * @param {Schema<"Array">} array
 */
export function ownTraces(traces, array) {
  const ids = new Set(array.sensors.map((s) => s.id));
  return traces.some((t) => ids.has(t.id)) ? traces.filter((t) => ids.has(t.id)) : traces;
}
