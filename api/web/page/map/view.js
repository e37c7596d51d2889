// What part of the world the map shows.

import { boxOf, pathsOf, withinMap } from "./geometry.js";
import { map } from "./map.js";

/**
 * @param {number[]} box
 * @param {number} maxZoom
 */
function fit(box, maxZoom) {
  const { clientWidth, clientHeight } = map.getContainer();
  const padding = Math.min(60, clientWidth / 8, clientHeight / 8);
  map.fitBounds(withinMap(box), { padding, maxZoom, animate: false });
}

/** @param {import("../state/layer.js").Layer[]} layers */
export function zoomToLayers(layers) {
  const boxes = layers.flatMap((layer) => layer.description.extent?.spatial.bbox ?? []);
  if (!boxes.length) return;
  const west = Math.min(...boxes.map((box) => box[0]));
  const south = Math.min(...boxes.map((box) => box[1]));
  const east = Math.max(...boxes.map((box) => (box[2] < box[0] ? box[2] + 360 : box[2])));
  const north = Math.max(...boxes.map((box) => box[3]));
  // The poles are left out of a view of the world.
  fit(north - south > 90 ? [west, Math.max(south, -60), east, Math.min(north, 75)] : [west, south, east, north], 17);
}

/** @param {(GeoJSON.Geometry | null)[]} geometries */
export function zoomToGeometries(geometries) {
  const paths = geometries.flatMap(pathsOf);
  if (!paths.length) return;
  const box = boxOf(paths);
  const isPoint = box[0] === box[2] && box[1] === box[3];
  fit(box, isPoint ? Math.max(map.getZoom(), 9) : 18);
}

/**
 * Reports whether the box of some part of a geometry is in view, on any copy of the world.
 * @param {GeoJSON.Geometry | null} geometry
 */
export function reachesView(geometry) {
  const view = map.getBounds();
  return pathsOf(geometry).map((path) => boxOf([path])).some(([west, south, east, north]) => {
    const across = [-360, 0, 360].some((shift) => west + shift <= view.getEast() && east + shift >= view.getWest());
    return across && south <= view.getNorth() && north >= view.getSouth();
  });
}

/**
 * Moves the map only if a geometry is out of view, or too small to see.
 * @param {GeoJSON.Geometry | null} geometry
 */
export function bringIntoView(geometry) {
  const paths = pathsOf(geometry);
  if (!paths.length) return;
  const [west, south, east, north] = withinMap(boxOf(paths));
  const pixels = map.project([west, south]).dist(map.project([east, north]));
  const bounds = map.getBounds();
  const inView = bounds.contains([west, south]) && bounds.contains([east, north]);
  if (pixels > 0 && pixels < 4) zoomToGeometries([geometry]);
  else if (!inView) fit([west, south, east, north], map.getZoom());
}

/** Returns as many decimals of a degree as the zoom shows. */
export function decimals() {
  return Math.ceil(Math.max(map.getZoom(), 0) * Math.log10(2) + 1);
}

/** @param {number} degrees */
export function rounded(degrees) {
  return Number(degrees.toFixed(decimals()));
}

/**
 * Returns a bbox parameter for a box on the map, which may lie on a copy of the world.
 * @param {import("maplibre-gl").LngLatBounds} bounds
 */
export function bboxOf(bounds) {
  const whole = bounds.getEast() - bounds.getWest() >= 360;
  const west = whole ? -180 : bounds.getSouthWest().wrap().lng;
  const east = whole ? 180 : bounds.getNorthEast().wrap().lng;
  return [west, bounds.getSouth(), east, bounds.getNorth()].map(rounded).join(",");
}
