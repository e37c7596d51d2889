// The map, and the order of what is drawn on it.

import { authorization } from "../server/token.js";
import { base } from "../server/urls.js";

/** @import { StyleSpecification } from "maplibre-gl" */

const { maplibregl } = window;

export const map = new maplibregl.Map({
  container: "map",
  dragRotate: false,
  touchPitch: false,
  maxPitch: 0,
  // keys.js moves the map, in finer steps.
  keyboard: false,
  attributionControl: { compact: true },
  // The token goes to Plat alone, never to a basemap's host.
  transformRequest: (url) => ({ url, headers: url.startsWith(`${base}tiles/`) ? authorization() : {} }),
});
map.touchZoomRotate.disableRotation();
map.addControl(new maplibregl.NavigationControl({ showCompass: false }));
map.addControl(new maplibregl.ScaleControl());

/** Invisible layers, from the bottom up. Each kind of thing is drawn under its own. */
export const ceilings = {
  Polygon: "above-polygons",
  LineString: "above-lines",
  Point: "above-points",
  labels: "above-labels",
};

/**
 * Reports whether a style could be had.
 * @param {string | StyleSpecification} style
 * @returns {Promise<boolean>}
 */
export function loadStyle(style) {
  return new Promise((resolve) => {
    const finish = (/** @type {boolean} */ loaded) => {
      for (const subscription of subscriptions) subscription.unsubscribe();
      resolve(loaded);
    };
    const subscriptions = [map.on("style.load", () => finish(true)), map.on("error", () => finish(false))];
    map.setStyle(style, { diff: false });
  });
}

export function addCeilings() {
  for (const id of Object.values(ceilings)) map.addLayer({ id, type: "background", layout: { visibility: "none" } });
}
