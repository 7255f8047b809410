// Colours that stay distinct under the common kinds of colour blindness: every scale varies in
// lightness and between blue and yellow, and none sets red against green.
import { clamp } from "./axis.js";

/** @typedef {(share: number) => number[]} Palette red, green and blue for a share in [0, 1] */

/** @param {string[]} stops @returns {Palette} */
function palette(...stops) {
  const colours = stops.map((stop) => [1, 3, 5].map((i) => parseInt(stop.slice(i, i + 2), 16)));
  const table = Array.from({ length: 256 }, (_, i) => {
    const at = (i / 255) * (stops.length - 1);
    const low = Math.min(Math.floor(at), stops.length - 2);
    return colours[low].map((channel, c) => Math.round(channel + (at - low) * (colours[low + 1][c] - channel)));
  });
  return (share) => table[Math.round(255 * clamp(share || 0, 0, 1))];
}

/** For magnitudes: dark to light, after viridis. */
export const sequential = palette("#440154", "#472d7b", "#3b528b", "#2c728e", "#21918c", "#28ae80", "#5ec962", "#addc30", "#fde725");

/** For shares on a page where nothing is blank: light to dark. */
export const blues = palette("#dcebf7", "#7db5dd", "#2272b4", "#0a3566");

/** For values either side of zero. */
export const diverging = palette("#12407a", "#5b9bd0", "#f5f5f2", "#e5973a", "#7f3506");

/** For phase: its ends meet, so that −180° and 180° look alike. */
export const cyclic = palette("#2b2135", "#3b4a9c", "#4f8ccb", "#a5c9e4", "#f1efe9", "#f0c987", "#d98a2b", "#8c4a24", "#2b2135");

/** @param {Palette} colours @param {number} share */
export const css = (colours, share) => `rgb(${colours(share).join(",")})`;

const okabeIto = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#8a8a8a"];
const dashes = ["", "7 3", "2 3", "9 3 2 3"];

/** Returns the style of the ith series. Dashes tell series apart without colour. @param {number} i */
export const seriesStyle = (i) => ({ colour: okabeIto[i % okabeIto.length], dash: dashes[i % dashes.length] });
