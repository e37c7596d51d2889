// What lies under the data: the server's --basemap, or else the land, borders and places that the binary holds.

import { notify } from "../ui/notices.js";
import { addCeilings, ceilings, loadStyle, map } from "./map.js";

/** @import { ExpressionSpecification, StyleSpecification } from "maplibre-gl" */

const sea = "#dbe6ee";
const land = "#f8f7f3";

/** The coast is drawn to a few kilometres. It fades between these zooms, before it would put a harbour at sea. */
const coastFades = [7.5, 10];

/** @type {string[]} */
let layerIDs = [];
let shown = true;

/**
 * @param {string | number} first
 * @param {string | number} last
 * @returns {ExpressionSpecification}
 */
function fading(first, last) {
  return ["interpolate", ["linear"], ["zoom"], coastFades[0], first, coastFades[1], last];
}

/** @returns {StyleSpecification} */
function ownStyle() {
  const source = "basemap";
  const data = new URL("basemap.json", import.meta.url).href;
  return {
    version: 8,
    sources: { [source]: { type: "geojson", data, maxzoom: 9, attribution: "Natural Earth" } },
    layers: [
      { id: "sea", type: "background", paint: { "background-color": fading(sea, land) } },
      { id: "land", source, type: "fill", filter: ["==", "$type", "Polygon"], paint: { "fill-color": land } },
      {
        id: "borders", source, type: "line", filter: ["==", "$type", "LineString"],
        paint: { "line-color": "#b9b4ab", "line-width": 0.8, "line-opacity": fading(1, 0) },
      },
    ],
  };
}

/** With no glyphs in the style, MapLibre draws text in the browser's own fonts. */
function addPlaces() {
  map.addLayer({
    id: "places", source: "basemap", type: "symbol",
    filter: ["all", ["==", ["geometry-type"], "Point"], ["<=", ["get", "rank"], ["*", 1.2, ["zoom"]]]],
    layout: {
      "text-field": ["get", "name"], "text-font": ["sans-serif"], "text-size": 11, "text-padding": 12,
      "text-anchor": "bottom", "text-offset": [0, -0.3], "symbol-sort-key": ["get", "rank"],
    },
    paint: { "text-color": "#2f3a45", "text-halo-color": "#ffffffe0", "text-halo-width": 1.5 },
  }, ceilings.labels);
  layerIDs.push("places");
}

/**
 * @param {string} address
 * @returns {string | StyleSpecification}
 */
function givenStyle(address) {
  if (!address.includes("{z}")) return address;
  return {
    version: 8,
    sources: { basemap: { type: "raster", tiles: [address], tileSize: 256 } },
    layers: [{ id: "basemap", type: "raster", source: "basemap" }],
  };
}

/** Resolves when layers can be added to the map. */
export async function loadBasemap() {
  const address = document.documentElement.dataset.basemap;
  const givenLoaded = address ? await loadStyle(givenStyle(address)) : false;
  if (address && !givenLoaded) notify("The server's --basemap could not be loaded.", "warning");
  if (!givenLoaded) await loadStyle(ownStyle());
  layerIDs = map.getLayersOrder().filter((id) => map.getLayoutProperty(id, "visibility") !== "none");
  addCeilings();
  if (!givenLoaded) addPlaces();
}

export function isBasemapShown() {
  return shown;
}

/** @param {boolean} show */
export function showBasemap(show) {
  shown = show;
  for (const id of layerIDs) map.setLayoutProperty(id, "visibility", show ? "visible" : "none");
}
