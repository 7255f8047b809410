// Moving things in a figure, by pointer and by keyboard.
import { set, svg } from "../ui/dom.js";

/** @import { Frame } from "./figure.js" */

/**
 * Follows a drag that starts in the frame. Each call is given the values under the pointer at its start and now.
 * @param {Frame} frame @param {(from: number[], to: number[]) => void} moved @param {(from: number[], to: number[]) => void} ended
 */
export function onDrag({ area, locate }, moved, ended) {
  area.classList.add("draggable");
  area.addEventListener("pointerdown", (down) => {
    if (down.button !== 0) return;
    const from = locate(down);
    const drag = new AbortController();
    area.setPointerCapture(down.pointerId);
    area.addEventListener("pointermove", (event) => moved(from, locate(event)), { signal: drag.signal });
    area.addEventListener("pointerup", (event) => ended(from, locate(event)), { signal: drag.signal });
    area.addEventListener("lostpointercapture", () => drag.abort(), { signal: drag.signal });
  });
}

/**
 * Lets a span of x be swept out, and returns the mark that shows it.
 * @param {Frame} frame
 * @param {(from: number, to: number) => void} chosen
 */
export function brush(frame, chosen) {
  const mark = svg("rect", { height: frame.height, class: "window" });
  /** @param {number} a @param {number} b */
  const pixels = (a, b) => Math.abs(frame.x(a) - frame.x(b));
  onDrag(
    frame,
    ([a], [b]) => set(mark, { x: frame.x(Math.min(a, b)), width: pixels(a, b) }),
    ([a], [b]) => {
      set(mark, { width: 0 });
      if (pixels(a, b) > 4) chosen(Math.min(a, b), Math.max(a, b));
    },
  );
  return mark;
}

/**
 * Makes a mark a slider. An arrow key is one step, and ten with Shift.
 * @param {SVGElement} mark
 * @param {string} label
 * @param {(steps: number) => void} step
 */
export function slider(mark, label, step) {
  /** @type {Record<string, number>} */
  const directions = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 };
  mark.addEventListener("keydown", (event) => {
    if (!directions[event.key] || event.altKey || event.metaKey) return;
    event.preventDefault();
    step(directions[event.key] * (event.shiftKey ? 10 : 1));
  });
  return set(mark, { role: "slider", tabindex: 0, "aria-label": label });
}
