// Numbers and times as text. Times are UTC, and are held as milliseconds since 1970 with a fraction.

const absent = "–";

/** @param {number | null | undefined} value */
export const fixed = (value, decimals = 3) => (value == null ? absent : value.toFixed(decimals).replace(/^-(?=[0.]+$)/, ""));

/** Rounds to significant digits, without an exponent where one can be avoided. @param {number | null | undefined} value */
export const short = (value, digits = 3) => (value == null ? absent : String(Number(value.toPrecision(digits))));

/** @param {number | null | undefined} share */
export const percent = (share) => (share == null || Number.isNaN(share) ? absent : `${(100 * share).toFixed(1)}%`);

/** @param {number} p */
export const probability = (p) => (p < 0.001 ? "< 0.001" : fixed(p));

/** @param {number} n @param {string} noun */
export const count = (n, noun) => `${n.toLocaleString("en")} ${noun}${n === 1 ? "" : "s"}`;

/** Turns an API code into words. @param {string} code */
export const words = (code) => code.replaceAll("_", " ").replace(/\bfk\b/, "FK");

/** Starts with a capital, unless the first word is a field's or a file's name. @param {string} text */
export const capital = (text) => text.replace(/^[a-z](?=[a-z]*(\s|$))/, (letter) => letter.toUpperCase());

/** @param {number} km */
export const distance = (km) => (km < 1 ? `${short(km * 1000)} m` : `${short(km)} km`);

/** @param {number} s */
export const duration = (s) => (s < 120 ? `${short(s)} s` : s < 7200 ? `${short(s / 60)} min` : `${short(s / 3600)} h`);

/** @param {{latitude?: number | null, longitude?: number | null}} place */
export function position({ latitude, longitude }) {
  if (latitude == null || longitude == null) return absent;
  return `${fixed(Math.abs(latitude), 4)}° ${latitude < 0 ? "S" : "N"}, ${fixed(Math.abs(longitude), 4)}° ${longitude < 0 ? "W" : "E"}`;
}

/** @param {{backazimuth_deg: number | null, slowness_s_km: number, velocity_km_s: number | null}} s */
export const slowness = (s) =>
  s.backazimuth_deg === null
    ? "vertical"
    : `${fixed(s.backazimuth_deg, 1)}°, ${short(s.slowness_s_km)} s/km (${short(s.velocity_km_s)} km/s)`;

/** Shortens NET.STA.LOC.CHA to the station, if that tells the ids apart. @param {string[]} ids */
export function stationNames(ids) {
  const stations = ids.map((id) => id.split(".")[1] || id);
  return new Set(stations).size === ids.length ? stations : ids;
}

/** Reads a time, which is UTC unless it has a zone. It returns NaN for anything else. @param {string} text */
export function parseTime(text) {
  const match = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d(?::\d\d)?)(\.\d+)?\s*(Z|[+-]\d\d:\d\d)?$/i.exec(text.trim());
  return match ? Date.parse(`${match[1]}T${match[2]}${match[4] ?? "Z"}`) + 1000 * Number(match[3] ?? 0) : NaN;
}

/** Writes a time for the API, to the microsecond. @param {number} ms */
export function isoTime(ms) {
  const us = Math.round(ms * 1000);
  const seconds = Math.floor(us / 1e6);
  const fraction = String(us - seconds * 1e6)
    .padStart(6, "0")
    .replace(/000$/, "");
  return `${new Date(seconds * 1000).toISOString().slice(0, 19)}.${fraction}Z`;
}

/** Writes a time for people, to the millisecond. @param {string | number} at */
export const time = (at) => new Date(Math.round(typeof at === "string" ? parseTime(at) : at)).toISOString().slice(0, 23).replace("T", " ");

/** Writes a time to the second. @param {string | number} at */
export const moment = (at) => time(at).slice(0, 19);
