// Presses on the map while a feature is reshaped, made fit for Terra Draw.

import { sendPointer } from "../map/keys.js";
import { map } from "../map/map.js";

/** How far a press may wander, in pixels, before it is a drag. */
const slop = 3;
/** In milliseconds. */
const longPress = 600;

/** Whether the pointer, or the keyboard's cross, is down. */
export let isPressed = false;

/** @type {{clientX: number, clientY: number} | undefined} Where a press began, until it is a drag. */
let start;
let timer = 0;

function stopWaiting() {
  clearTimeout(timer);
  start = undefined;
}

/** @param {PointerEvent} event */
function onDown({ isTrusted, pointerType, clientX, clientY }) {
  stopWaiting();
  isPressed = true;
  if (isTrusted) start = { clientX, clientY };
  // A finger has no right button, so resting it stands for that.
  if (pointerType === "touch") timer = setTimeout(() => sendPointer(["pointerup"], { ...start, button: 2 }), longPress);
}

/**
 * Terra Draw takes hold of what is under the first move, which in a quick drag is no longer what was pressed.
 * So the first move that it sees is to where the press began.
 * @param {PointerEvent} event
 */
function onMove(event) {
  const from = start;
  if (!from) return;
  if (Math.hypot(event.clientX - from.clientX, event.clientY - from.clientY) < slop) {
    event.stopImmediatePropagation();
    return;
  }
  stopWaiting();
  sendPointer(["pointermove"], from);
}

function onUp() {
  stopWaiting();
  isPressed = false;
}

/** @param {AbortSignal} signal Ends it. */
export function watchPresses(signal) {
  // These come before Terra Draw's own listeners.
  const options = { capture: true, signal };
  map.getCanvas().addEventListener("pointerdown", onDown, options);
  map.getCanvas().addEventListener("pointermove", onMove, options);
  addEventListener("pointerup", onUp, options);
  addEventListener("pointercancel", onUp, options);
  signal.addEventListener("abort", onUp);
}
