// Preparing traces for display. Nothing here bears on a score.
import { parseTime } from "../ui/format.js";

/** @typedef {{startMs: number, stepMs: number, samples: Float64Array}} Segment a missing sample is NaN */

/**
 * Returns a trace less its mean, filtered to a band if one is given. The filter is a
 * two-pole Butterworth at each corner, and is causal so that nothing leaks ahead of an onset.
 * @param {Schema<"Trace">} trace @param {{min_hz: number, max_hz: number} | undefined} band @returns {Segment}
 */
export function prepare(trace, band) {
  const present = trace.samples.filter((v) => v !== null);
  const mean = present.reduce((sum, v) => sum + v, 0) / present.length;
  const samples = Float64Array.from(trace.samples, (v) => (v === null ? NaN : v - mean));
  if (band) {
    butterworth(samples, band.min_hz / trace.sample_rate_hz, true);
    butterworth(samples, band.max_hz / trace.sample_rate_hz, false);
  }
  return { startMs: parseTime(trace.start), stepMs: 1000 / trace.sample_rate_hz, samples };
}

/** @param {Float64Array} samples filtered in place @param {number} corner in cycles a sample @param {boolean} highpass */
function butterworth(samples, corner, highpass) {
  if (corner <= 0 || corner >= 0.49) return;
  const k = Math.tan(Math.PI * corner);
  const norm = 1 + Math.SQRT2 * k + k * k;
  const b0 = (highpass ? 1 : k * k) / norm;
  const [b1, a1, a2] = [(highpass ? -2 : 2) * b0, (2 * (k * k - 1)) / norm, (1 - Math.SQRT2 * k + k * k) / norm];
  let z1 = 0,
    z2 = 0;
  samples.forEach((x, i) => {
    const y = b0 * x + z1;
    z1 = b1 * x - a1 * y + z2 || 0; // a gap restarts the filter
    z2 = b0 * x - a2 * y || 0;
    samples[i] = y;
  });
}

/**
 * Returns the points of a segment between two times, as time and value. Where there are more
 * samples than pixels, each pixel keeps its least and its greatest, so that peaks survive.
 * @param {Segment} segment @param {number} fromMs @param {number} toMs @param {number} pixels
 */
export function outline({ startMs, stepMs, samples }, fromMs, toMs, pixels) {
  const first = Math.max(0, Math.floor((fromMs - startMs) / stepMs));
  const end = Math.min(samples.length, Math.ceil((toMs - startMs) / stepMs) + 1);
  const stride = Math.max(1, Math.floor((toMs - fromMs) / stepMs / pixels));
  const points = [];
  for (let i = first; i < end; i += stride) {
    let low = i,
      high = i;
    for (let j = i + 1; j < Math.min(i + stride, end); j++) {
      if (samples[j] < samples[low] || Number.isNaN(samples[low])) low = j;
      if (samples[j] > samples[high] || Number.isNaN(samples[high])) high = j;
    }
    for (const j of new Set([Math.min(low, high), Math.max(low, high)])) points.push([startMs + j * stepMs, samples[j]]);
  }
  return points;
}

/**
 * Returns a sensor's delay: that of its own id, or else of the matching pattern with most literal characters.
 * @param {Schema<"Recipe">} recipe
 * @param {string} id
 */
export function delayS({ delays_s: delays = {} }, id) {
  if (Object.hasOwn(delays, id)) return delays[id];
  const literal = (/** @type {string} */ pattern) => pattern.replace(/[*?]/g, "").length;
  const matches = Object.keys(delays).filter((pattern) =>
    new RegExp(
      `^${pattern
        .replace(/[^\w*?]/g, "\\$&")
        .replaceAll("*", ".*")
        .replaceAll("?", ".")}$`,
      "i",
    ).test(id),
  );
  return delays[matches.sort((a, b) => literal(b) - literal(a))[0]] ?? 0;
}
