// The map by keyboard. A cross at its centre stands for the pointer, and the arrows move the map under it.
// Keys become the pointer's own events, so that each tool need know only those.

import { map } from "./map.js";

const canvas = map.getCanvas();

/** @type {Record<string, [number, number]>} */
const directions = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
/** @type {Record<string, number>} */
const zoomSteps = { "+": 1, "=": 1, "-": -1 };

/** @param {boolean} on */
function showCross(on) {
  document.body.classList.toggle("by-keys", on);
}

/**
 * Sends the map events as if from the pointer.
 * @param {string[]} types
 * @param {PointerEventInit} details
 */
export function sendPointer(types, details) {
  const init = { ...details, bubbles: true, isPrimary: true };
  for (const type of types) canvas.dispatchEvent(new PointerEvent(type, init));
}

/**
 * Sends them from the cross.
 * @param {string[]} types
 * @param {number} [button]
 */
export function atCross(types, button = 0) {
  const { left, top, width, height } = canvas.getBoundingClientRect();
  sendPointer(types, { clientX: left + width / 2, clientY: top + height / 2, button });
}

/** Tells the tools that the map has moved under the cross. */
export function hover() {
  atCross(["pointermove", "mousemove"]);
}

/** @param {KeyboardEvent} event */
function onKey(event) {
  const { key } = event;
  if (event.ctrlKey || event.metaKey || event.altKey || event.defaultPrevented) return;
  if (key in directions) {
    const pixels = event.shiftKey ? 4 : 60;
    map.panBy([directions[key][0] * pixels, directions[key][1] * pixels], { animate: false });
  } else if (key in zoomSteps) {
    map.setZoom(map.getZoom() + zoomSteps[key]);
  } else if (key === " ") {
    hover();
    atCross(["pointerdown", "mousedown", "pointerup", "mouseup", "click"]);
  } else {
    return;
  }
  event.preventDefault();
  showCross(true);
  hover();
}

export function enableKeys() {
  canvas.setAttribute("aria-describedby", "map-keys");
  // It listens on the way up, so that a tool on the canvas itself can take a key first.
  map.getCanvasContainer().addEventListener("keydown", onKey);
  canvas.addEventListener("focus", () => showCross(canvas.matches(":focus-visible")));
  canvas.addEventListener("blur", () => showCross(false));
  canvas.addEventListener("pointerdown", ({ isTrusted }) => isTrusted && showCross(false));
}
