// Axes: from values to pixels, and where to put ticks.
import { time } from "../ui/format.js";

/** @typedef {{at: number, text: string}} Tick */
/**
 * @typedef {object} Axis
 * @property {string} label the quantity, with its unit
 * @property {number} min the value at the left or the bottom
 * @property {number} max
 * @property {"time" | "count" | Tick[]} [ticks] round numbers by default
 */
/** @typedef {((value: number) => number) & {invert: (pixel: number) => number}} Scale */

const second = 1000,
  minute = 60 * second,
  hour = 60 * minute,
  day = 24 * hour;
const clockSteps = [
  [second, 1, 2, 5, 10, 15, 30],
  [minute, 1, 2, 5, 10, 15, 30],
  [hour, 1, 2, 3, 6, 12],
].flatMap(([unit, ...counts]) => counts.map((n) => n * unit));

/** @param {{min: number, max: number}} axis @param {number} from @param {number} to @returns {Scale} */
export function scale({ min, max }, from, to) {
  const slope = (to - from) / (max - min || 1);
  return Object.assign((/** @type {number} */ value) => from + (value - min) * slope, {
    invert: (/** @type {number} */ pixel) => min + (pixel - from) / slope,
  });
}

/**
 * Returns about `most` ticks, or fewer.
 * @param {Axis} axis
 * @param {number} most
 * @returns {Tick[]}
 */
export function ticks(axis, most) {
  if (Array.isArray(axis.ticks)) return axis.ticks;
  const [low, high] = [Math.min(axis.min, axis.max), Math.max(axis.min, axis.max)];
  const least = (high - low || 1) / Math.max(most, 2);
  const step = axis.ticks === "time" ? timeStep(least) : Math.max(roundStep(least), axis.ticks === "count" ? 1 : 0);
  const first = Math.ceil(low / step - 1e-9);
  return Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, i) => {
    const at = (first + i) * step;
    return { at, text: axis.ticks === "time" ? clockText(at, step, high - low) : at.toFixed(decimals(step)).replace("-", "−") };
  });
}

/** @param {number} from @param {number} to @returns {Axis} */
export const timeAxis = (from, to) => ({ label: `Time (UTC), ${time(from).slice(0, 10)}`, min: from, max: to, ticks: "time" });

/**
 * An axis that holds whole cells, centred on evenly spaced values.
 * @param {string} label
 * @param {number[]} centres
 * @returns {Axis}
 */
export function cellAxis(label, centres) {
  const half = centres.length > 1 ? (centres[1] - centres[0]) / 2 : 0.5;
  return { label, min: centres[0] - half, max: centres[centres.length - 1] + half };
}

/** @param {number[]} frequenciesHz */
export const bandAxis = (frequenciesHz) => cellAxis("Frequency (Hz)", frequenciesHz);

/** Returns the least and greatest of the values that are present, or 0 and 1 if none is. @param {Iterable<number | null>} values */
export function extent(values) {
  let [min, max] = [Infinity, -Infinity];
  for (const value of values) {
    if (value !== null && value < min) min = value;
    if (value !== null && value > max) max = value;
  }
  return min <= max ? { min, max } : { min: 0, max: 1 };
}

/** @param {number} value @param {number} low @param {number} high */
export const clamp = (value, low, high) => Math.max(low, Math.min(high, value));

/**
 * Returns which of n equal cells along an axis holds a value.
 * @param {Axis} axis
 * @param {number} n
 * @param {number} value
 */
export const cellAt = (axis, n, value) => clamp(Math.floor(scale(axis, 0, n)(value)), 0, n - 1);

/** Returns the least of 1, 2 or 5 times a power of ten that is not below a value. @param {number} least */
export function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * ([1, 2, 5].find((m) => m * power >= least * (1 - 1e-9)) ?? 10);
}

/** @param {number} least */
const timeStep = (least) =>
  least < second / 2 ? roundStep(least) : (clockSteps.find((step) => step >= least) ?? day * Math.ceil(least / day));

/** @param {number} step */
const decimals = (step) => Math.max(0, -Math.floor(Math.log10(step) + 1e-9));

/** @param {number} at @param {number} step @param {number} span */
function clockText(at, step, span) {
  if (span > day) return time(at).slice(5, step >= day ? 10 : 16);
  return time(at).slice(11, step >= minute ? 16 : step >= second ? 19 : 20 + decimals(step / second));
}
