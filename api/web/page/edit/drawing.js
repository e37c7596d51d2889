// A new point, line or polygon: ending it, and saving it.

import { map } from "../map/map.js";
import { selected } from "../state/selection.js";
import { exact } from "./exact.js";
import { add, save, untilSaved } from "./history.js";
import { drawnPositions, geometryFrom, isDrawing, pen } from "./pen.js";

/** Two points at one place within this many milliseconds are a double click. */
const doubleClick = 1000;

let lastPoint = { place: "", time: 0 };

/**
 * Terra Draw ends a drawing only by a key: Enter to keep it, if it has vertices enough, or Escape to drop it.
 * @param {"Enter" | "Escape"} key
 */
export function endDrawing(key) {
  if (isDrawing()) map.getCanvas().dispatchEvent(new KeyboardEvent("keyup", { key }));
}

/**
 * Returns null for a slip: a line with one vertex, or the second click of a double one.
 * @param {import("terra-draw").GeoJSONStoreGeometries} drawn
 */
function takeGeometry(drawn) {
  const positions = drawnPositions(drawn).map(exact);
  const places = new Set(positions.map((position) => position.join()));
  if (drawn.type !== "Point") return places.size < 2 ? null : geometryFrom(drawn.type, positions);
  const previous = lastPoint;
  lastPoint = { place: positions[0].join(), time: performance.now() };
  const repeated = lastPoint.place === previous.place && lastPoint.time - previous.time < doubleClick;
  return repeated ? null : geometryFrom(drawn.type, positions);
}

/**
 * A selected feature with no geometry, such as a row of a table that lacked coordinates, takes what is drawn.
 * @param {string} collection
 * @param {GeoJSON.Geometry} geometry
 */
function saveGeometry(collection, geometry) {
  const taker = selected?.collection === collection && selected.version?.geometry === "null" ? selected : undefined;
  if (!taker) return untilSaved("The drawing", () => add(collection, geometry));
  const text = JSON.stringify(geometry);
  return untilSaved("The drawing", () => save(taker, (present) => present && { ...present, geometry: text }));
}

/**
 * Saves a finished drawing, which stays on the map until then.
 * @param {string} collection
 * @param {string | number} id Terra Draw's.
 */
export async function saveDrawing(collection, id) {
  const drawn = pen.getSnapshotFeature(id)?.geometry;
  const geometry = drawn && takeGeometry(drawn);
  if (geometry) await saveGeometry(collection, geometry);
  // Terra Draw may still be within its event.
  setTimeout(() => pen.enabled && pen.hasFeature(id) && pen.removeFeatures([id]));
}
