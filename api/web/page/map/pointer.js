// Who gets the map's clicks, and where the pointer is.

import { byId } from "../ui/dom.js";
import { map } from "./map.js";
import { decimals } from "./view.js";

/**
 * @typedef {object} Gesture What a tool does with the pointer while it is in use.
 * @property {() => boolean} inUse
 * @property {(event: import("maplibre-gl").MapMouseEvent) => unknown} [onClick]
 */

/** Whether the pointer is a finger, which needs more room. */
export const byTouch = matchMedia("(pointer: coarse)").matches;

/** @type {Gesture[]} */
const gestures = [];

/**
 * Adds a use for clicks. Of those in use, the one that was added last gets them.
 * @param {Gesture} gesture
 */
export function addGesture(gesture) {
  gestures.unshift(gesture);
}

export function currentGesture() {
  return gestures.find((gesture) => gesture.inUse());
}

/** @param {import("maplibre-gl").LngLat} place */
function showPosition(place) {
  const { lng, lat } = place.wrap();
  byId("position", HTMLElement).textContent = `${lng.toFixed(decimals())}, ${lat.toFixed(decimals())}`;
}

export function enablePointer() {
  map.on("click", (event) => currentGesture()?.onClick?.(event));
  map.on("mousemove", ({ lngLat }) => showPosition(lngLat));
  map.on("touchstart", ({ lngLat }) => showPosition(lngLat));
}
