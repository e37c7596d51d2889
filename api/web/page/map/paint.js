// One collection's source and layers on the map, and how they look.

import { ceilings, map } from "./map.js";

/** @import { ExpressionSpecification } from "maplibre-gl" */
/** @import { Layer } from "../state/layer.js" */

/**
 * Returns the names of a collection's source and layers on the map.
 * @param {string} name
 */
export function partsOf(name) {
  const source = `plat:${name}`;
  return { source, fill: `${source}:fill`, outline: `${source}:outline`, line: `${source}:line`, dot: `${source}:dot` };
}

/**
 * @param {...number} stops zoom, value, zoom, value, ...
 * @returns {ExpressionSpecification}
 */
function byZoom(...stops) {
  return ["interpolate", ["linear"], ["zoom"], ...stops];
}

/** @param {Layer} layer */
function isCrowded(layer) {
  return layer.description.count > 20000;
}

/**
 * Returns what a layer must be added anew for.
 * @param {Layer} layer
 */
export function lookOf(layer) {
  return JSON.stringify([isCrowded(layer), layer.description.attribution, layer.description.geometryTypes]);
}

/**
 * @param {Layer} layer
 * @param {string} tiles
 */
export function add(layer, tiles) {
  const { source, fill, outline, line, dot } = partsOf(layer.name);
  // MapLibre takes an attribution as HTML.
  const attribution = new Option(layer.description.attribution ?? "").innerHTML;
  map.addSource(source, { type: "vector", tiles: [tiles], maxzoom: 22, attribution });
  const from = { source, "source-layer": layer.name };
  const crowded = isCrowded(layer);
  map.addLayer({
    ...from, id: fill, type: "fill", filter: ["==", "$type", "Polygon"], paint: { "fill-antialias": false },
  }, ceilings.Polygon);
  map.addLayer({
    ...from, id: outline, type: "line", filter: ["==", "$type", "Polygon"],
    paint: {
      "line-width": crowded ? byZoom(6, 0.2, 10, 0.4, 14, 1) : byZoom(3, 0.6, 10, 1.2),
      "line-opacity": crowded ? byZoom(6, 0.12, 9, 0.6) : 0.6,
    },
  }, ceilings.Polygon);
  map.addLayer({
    ...from, id: line, type: "line", filter: ["==", "$type", "LineString"],
    paint: { "line-width": byZoom(2, crowded ? 0.6 : 0.9, 12, 2) },
  }, ceilings.LineString);
  map.addLayer({
    ...from, id: dot, type: "circle", filter: ["==", "$type", "Point"],
    paint: {
      // White rims would make a crowd of dots paler than a few.
      "circle-stroke-color": crowded ? "rgba(0, 0, 0, 0.25)" : "#fff",
      "circle-stroke-width": byZoom(3, 0, 7, 1),
    },
  }, ceilings.Point);
}

/** @param {Layer} layer */
function radiusOf(layer) {
  // A thinned tile's dots are up to four pixels apart, and should close up where the data is dense.
  if (isCrowded(layer)) return byZoom(1, layer.condition ? 2.8 : 2.2, 7, 2.8, 12, 5.5);
  // A few dots must not be lost on a map of the world.
  const few = layer.condition || layer.description.count <= 500;
  return byZoom(1, few ? 3.5 : 1.8, 6, few ? 5 : 4, 12, 5.5);
}

/** @param {Layer} layer */
export function paint(layer) {
  const { fill, outline, line, dot } = partsOf(layer.name);
  const colour = layer.scale?.expression ?? layer.colour;
  // A join's colours can list a million ids, so they are given to no more layers than need them, and not checked.
  const unchecked = { validate: false };
  if (layer.has("Polygon")) map.setPaintProperty(fill, "fill-color", colour, unchecked);
  if (layer.has("LineString")) map.setPaintProperty(line, "line-color", colour, unchecked);
  if (layer.has("Point")) map.setPaintProperty(dot, "circle-color", colour, unchecked);
  map.setPaintProperty(fill, "fill-opacity", layer.scale ? 0.8 : 0.25);
  map.setPaintProperty(outline, "line-color", layer.scale ? "#fff" : layer.colour);
  map.setPaintProperty(dot, "circle-radius", radiusOf(layer));
}

/**
 * Puts a collection over the others, within each kind of geometry.
 * @param {string} name
 */
export function raise(name) {
  const { fill, outline, line, dot } = partsOf(name);
  map.moveLayer(fill, ceilings.Polygon);
  map.moveLayer(outline, ceilings.Polygon);
  map.moveLayer(line, ceilings.LineString);
  map.moveLayer(dot, ceilings.Point);
}

/** @param {string} name */
export function remove(name) {
  const { source, ...ids } = partsOf(name);
  for (const id of Object.values(ids)) map.removeLayer(id);
  map.removeSource(source);
}
