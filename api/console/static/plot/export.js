// Saving a figure as a file that stands alone.
import { svg } from "../ui/dom.js";
import { save } from "../ui/files.js";

const properties = [
  "fill",
  "fill-opacity",
  "stroke",
  "stroke-width",
  "stroke-opacity",
  "stroke-dasharray",
  "stroke-linejoin",
  "opacity",
  "font-family",
  "font-size",
  "font-weight",
  "text-anchor",
  "paint-order",
  "image-rendering",
];

/**
 * Saves the SVG inside an element, with what the style sheets gave it written in.
 * @param {Element} holder
 * @param {string} title
 */
export function saveSvg(holder, title) {
  const copy = /** @type {Element} */ (holder.cloneNode(true));
  const copies = copy.querySelectorAll("*");
  holder.querySelectorAll("*").forEach((original, i) => {
    const style = getComputedStyle(original);
    for (const name of properties) copies[i].setAttribute(name, style.getPropertyValue(name));
  });
  copies[0].prepend(svg("rect", { width: "100%", height: "100%", fill: copy.querySelector(".paper")?.getAttribute("fill") }));
  const markup = new XMLSerializer().serializeToString(copies[0]);
  save(new Blob([markup], { type: "image/svg+xml" }), `${title.toLowerCase().replace(/\W+/g, "-")}.svg`);
}
