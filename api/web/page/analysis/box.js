// The features in a box, which is dragged, or given by two clicks.

import { map } from "../map/map.js";
import { show } from "../map/overlays.js";
import { addGesture, currentGesture } from "../map/pointer.js";
import { bboxOf } from "../map/view.js";
import { collectionPath } from "../server/urls.js";
import { active } from "../state/workspace.js";
import { onClick } from "../ui/dom.js";
import { counted } from "../ui/format.js";
import { inUse, onToolChange } from "../ui/tabs.js";
import { answer } from "./results.js";

/** @import { LngLat, LngLatBounds } from "maplibre-gl" */

const mostMarked = 2000;
/** A pointer that moves fewer pixels than this has clicked. */
const leastDrag = 4;

/** @type {import("../map/pointer.js").Gesture} */
const gesture = { inUse: () => inUse("box") };

/** @type {LngLat | undefined} The first corner, until the second is given. */
let corner;
/** @type {LngLat | undefined} */
let pointer;

/** @param {LngLatBounds} bounds */
function mark(bounds) {
  const [[west, south], [east, north]] = bounds.toArray();
  const ring = [[west, south], [east, south], [east, north], [west, north], [west, south]];
  show("asked", [{ type: "Polygon", coordinates: [ring] }]);
}

/** @param {import("./results.js").Answer} found */
function summarise({ features, numberMatched }) {
  const marked = features.length.toLocaleString();
  if (numberMatched === undefined) return `At least ${marked} features in the box`;
  const found = `${counted(numberMatched, "feature")} in the box`;
  return numberMatched > features.length ? `${found}; ${marked} are marked` : found;
}

/** @param {LngLatBounds} bounds */
async function findIn(bounds) {
  if (!active) return;
  mark(bounds);
  const query = { bbox: bboxOf(bounds), filter: active.condition };
  await answer({
    collection: active.name,
    name: `${active.name}-box`,
    call: { path: collectionPath(active.name, "items"), query: { ...query, limit: mostMarked } },
    whole: { path: collectionPath(active.name, "export"), query },
    summarise,
  });
}

/**
 * @param {LngLat} a
 * @param {LngLat} b
 */
function between(a, b) {
  return new window.maplibregl.LngLatBounds(a, a).extend(b);
}

/** @param {{lngLat: LngLat}} event */
function onMove({ lngLat }) {
  pointer = lngLat;
  if (corner) mark(between(corner, pointer));
}

/** @param {{lngLat: LngLat, preventDefault: () => void}} event */
function onDown(event) {
  if (currentGesture() !== gesture) return;
  // The drag is the box's, not the map's.
  event.preventDefault();
  corner ??= event.lngLat;
  onMove(event);
}

function onUp() {
  if (!corner || !pointer || map.project(corner).dist(map.project(pointer)) < leastDrag) return;
  const bounds = between(corner, pointer);
  corner = undefined;
  findIn(bounds);
}

export function enableBox() {
  addGesture(gesture);
  map.on("mousedown", onDown);
  map.on("touchstart", (event) => event.points.length === 1 && onDown(event));
  map.on("mousemove", onMove);
  map.on("touchmove", onMove);
  addEventListener("mouseup", onUp);
  addEventListener("touchend", onUp);
  onClick("box-view", () => findIn(map.getBounds()));
  onToolChange(() => {
    corner = undefined;
    map.getCanvas().style.cursor = inUse("box") || inUse("nearest") ? "crosshair" : "";
  });
}
