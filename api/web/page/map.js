// The map, and the GeoJSON overlays that the tools draw on it.

import { authorization, base } from "./server.js";

/** @import { StyleSpecification } from "maplibre-gl" */

const { maplibregl } = window;

/** @returns {string | StyleSpecification} */
function startingStyle() {
  const basemap = document.documentElement.dataset.basemap;
  if (basemap && !basemap.includes("{z}")) return basemap;
  if (!basemap) return { version: 8, sources: {}, layers: [] };
  return {
    version: 8,
    sources: { basemap: { type: "raster", tiles: [basemap], tileSize: 256 } },
    layers: [{ id: "basemap", type: "raster", source: "basemap" }],
  };
}

/** Whether the address names a view, which then wins over the data's extent. */
export const viewWasGiven = location.hash.length > 1;

export const map = new maplibregl.Map({
  container: "map",
  style: startingStyle(),
  hash: true,
  dragRotate: false,
  touchPitch: false,
  // The token goes to Plat alone, never to a basemap's host.
  transformRequest: (url) => ({ url, headers: url.startsWith(`${base}tiles/`) ? authorization() : {} }),
});
map.touchZoomRotate.disableRotation();
map.addControl(new maplibregl.NavigationControl({ showCompass: false }));
map.addControl(new maplibregl.ScaleControl());

/** Invisible layers that keep all polygons under all lines, and those under all points. */
export const ceilings = { Polygon: "above-polygons", LineString: "above-lines", Point: "above-points" };

/**
 * @param {string} source
 * @param {string} colour
 * @param {number} fillOpacity
 * @param {number} width
 */
function addOverlay(source, colour, fillOpacity, width) {
  map.addSource(source, { type: "geojson", data: { type: "FeatureCollection", features: [] } });
  map.addLayer({ id: `${source}-fill`, source, type: "fill", filter: ["==", "$type", "Polygon"], paint: { "fill-color": colour, "fill-opacity": fillOpacity } });
  map.addLayer({ id: `${source}-line`, source, type: "line", paint: { "line-color": colour, "line-width": width } });
  map.addLayer({
    id: `${source}-point`, source, type: "circle", filter: ["==", "$type", "Point"],
    paint: { "circle-color": colour, "circle-radius": 5.5, "circle-stroke-color": "#fff", "circle-stroke-width": 1.5 },
  });
}

/** Resolves when layers can be added. A basemap that cannot be had is left out. */
export async function whenReady() {
  const giveUp = () => map.setStyle({ version: 8, sources: {}, layers: [] });
  map.once("error", giveUp);
  await map.once("style.load");
  map.off("error", giveUp);
  for (const id of Object.values(ceilings)) map.addLayer({ id, type: "background", layout: { visibility: "none" } });
  addOverlay("tree", "#6b46c1", 0.03, 1);
  addOverlay("found", "#e0245e", 0.2, 1.8);
  addOverlay("asked", "#1f2933", 0.04, 1.2);
}

/**
 * @param {"tree" | "found" | "asked"} overlay
 * @param {(GeoJSON.Geometry | null)[]} geometries
 */
export function show(overlay, geometries) {
  const source = map.getSource(overlay);
  if (!(source instanceof maplibregl.GeoJSONSource)) return;
  source.setData({
    type: "FeatureCollection",
    features: geometries.flatMap((geometry) => (geometry ? [{ type: "Feature", geometry, properties: {} }] : [])),
  });
}

/** @param {number[][]} boxes each west, south, east, north */
export function zoomTo(boxes) {
  if (!boxes.length) return;
  const edge = (/** @type {number} */ i) => boxes.map((box) => (i % 2 ? Math.max(-60, Math.min(75, box[i])) : box[i]));
  const [west, south, east, north] = [Math.min(...edge(0)), Math.min(...edge(1)), Math.max(...edge(2)), Math.max(...edge(3))];
  // The poles are left out, unless the data is all there.
  const [low, high] = south < north ? [south, north] : [boxes[0][1], boxes[0][3]].map((lat) => Math.max(-85, Math.min(85, lat)));
  map.fitBounds([west, low, east, high], { padding: 30, maxZoom: 15, animate: false });
}

/**
 * Returns a bbox parameter for a box on the map, which may lie on a copy of the world.
 * @param {import("maplibre-gl").LngLatBounds} bounds
 */
export function bboxOf(bounds) {
  const whole = bounds.getEast() - bounds.getWest() >= 360;
  const [west, east] = whole ? [-180, 180] : [bounds.getSouthWest().wrap().lng, bounds.getNorthEast().wrap().lng];
  return [west, bounds.getSouth(), east, bounds.getNorth()].map(rounded).join(",");
}

/**
 * Keeps as many decimals as the zoom shows.
 * @param {number} degrees
 */
export function rounded(degrees) {
  return Number(degrees.toFixed(Math.ceil(Math.max(map.getZoom(), 0) * 0.302 + 1)));
}
