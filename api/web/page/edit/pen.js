// Terra Draw, set up for the map.

import { map } from "../map/map.js";
import { Adapter } from "./adapter.js";
import { reach, snapped } from "./snap.js";

/** @import { GeoJSONStoreGeometries } from "terra-draw" */

/** Terra Draw's mode for each type of geometry. */
export const modes = { Point: "point", LineString: "linestring", Polygon: "polygon" };

function create() {
  const td = window.terraDraw;
  const snapping = { toCustom: snapped };
  const drawing = { pointerDistance: reach, snapping, showCoordinatePoints: true };
  const coordinates = { draggable: true, deletable: true, midpoints: { draggable: true }, snappable: snapping };
  // Stored polygons may cross themselves already, and mending one passes through such states.
  const editable = { feature: { draggable: true, selfIntersectable: true, coordinates } };
  return new td.TerraDraw({
    // press.js decides what is a drag.
    adapter: new Adapter({ map, minPixelDragDistanceSelecting: 0 }),
    undoRedo: { modeLevel: new td.TerraDrawModeUndoRedo() },
    modes: [
      new td.TerraDrawPointMode(),
      new td.TerraDrawLineStringMode(drawing),
      new td.TerraDrawPolygonMode(drawing),
      new td.TerraDrawSelectMode({
        pointerDistance: reach,
        flags: { point: { feature: { draggable: true } }, linestring: editable, polygon: editable },
        keyEvents: { deselect: null, delete: null, rotate: null, scale: null },
        allowManualSelection: false,
        allowManualDeselection: false,
        // It would otherwise pass over every fifth move, which may be the last.
        dragEventThrottle: Number.MAX_SAFE_INTEGER,
      }),
    ],
  });
}

/** It is started while a tool is in use. */
export const pen = create();

/** Reports whether a line or a polygon has been begun and not finished. */
export function isDrawing() {
  return pen.enabled && pen.getModeState() === "drawing";
}

/**
 * @param {GeoJSONStoreGeometries} geometry
 * @returns {GeoJSON.Position[]}
 */
function positionsOf(geometry) {
  if (geometry.type === "Point") return [geometry.coordinates];
  return geometry.type === "Polygon" ? geometry.coordinates[0] : geometry.coordinates;
}

/**
 * @param {keyof typeof modes} type
 * @param {GeoJSON.Position[]} positions
 * @returns {GeoJSONStoreGeometries}
 */
export function geometryFrom(type, positions) {
  if (type === "Point") return { type, coordinates: positions[0] };
  return type === "Polygon" ? { type, coordinates: [positions] } : { type, coordinates: positions };
}

/**
 * Returns the positions of what has been drawn. Terra Draw does not snap a point itself.
 * @param {GeoJSONStoreGeometries} geometry
 */
export function drawnPositions(geometry) {
  if (geometry.type !== "Point") return positionsOf(geometry);
  const [lng, lat] = geometry.coordinates;
  return [snapped({ lng, lat }) ?? geometry.coordinates];
}
