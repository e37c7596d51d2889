// Snapping to the vertices and edges of what is shown. The targets are the server's own geometry, not the tiles'.

import { pathsOf } from "../map/geometry.js";
import { map } from "../map/map.js";
import { show } from "../map/overlays.js";
import { byTouch } from "../map/pointer.js";
import { bboxOf } from "../map/view.js";
import { getJSON } from "../server/request.js";
import { collectionPath } from "../server/urls.js";
import { visibleLayers } from "../state/workspace.js";
import { byId } from "../ui/dom.js";
import { latestOnly } from "../ui/pace.js";
import { standIn } from "./exact.js";

/** @import { Stored } from "../server/stored.js" */

/** In pixels. */
export const reach = byTouch ? 20 : 10;

/** A collection with more than this in view is too fine to aim at. */
const mostFeatures = 3000;

const toggle = byId("snap", HTMLInputElement);
const note = byId("snap-note", HTMLElement);
const nextSignal = latestOnly();

/** @type {GeoJSON.Position[][]} */
let targets = [];

/**
 * Returns null if there are too many.
 * @param {import("../state/layer.js").Layer} layer
 * @param {AbortSignal} signal
 * @returns {Promise<GeoJSON.Feature[] | null>}
 */
async function featuresInView(layer, signal) {
  const path = collectionPath(layer.name, "items");
  const query = { bbox: bboxOf(map.getBounds()), filter: layer.condition, properties: "", limit: mostFeatures };
  /** @type {{features: GeoJSON.Feature[], links: {rel: string}[]}} */
  const { features, links } = await getJSON({ path, query, signal, quiet: true });
  return links.some((link) => link.rel === "next") ? null : features;
}

/**
 * Reads what can be snapped to in the present view.
 * @param {Stored} [edited] A feature does not snap to itself.
 */
export async function readTargets(edited) {
  if (!toggle.checked) return dropTargets();
  const signal = nextSignal();
  const layers = visibleLayers();
  note.ariaBusy = "true";
  const found = await Promise.all(layers.map((layer) => featuresInView(layer, signal)));
  targets = layers.flatMap(({ name }, i) => {
    const others = (found[i] ?? []).filter(({ id }) => name !== edited?.collection || String(id) !== edited.id);
    return others.flatMap(({ geometry }) => pathsOf(geometry)).map(({ positions }) => positions);
  });
  const crowded = layers.filter((_, i) => !found[i]).map(({ description }) => description.title);
  note.textContent = crowded.length ? `Zoom in to snap to ${crowded.join(", ")}.` : "";
  note.ariaBusy = "false";
}

export function dropTargets() {
  nextSignal();
  targets = [];
  note.textContent = "";
  note.ariaBusy = "false";
  show("snap", []);
}

/**
 * Returns a stand-in for the nearest vertex within reach, or else for the nearest point of an edge.
 * @param {{lng: number, lat: number}} place
 * @returns {GeoJSON.Position | undefined}
 */
export function snapped({ lng, lat }) {
  // Within a few pixels, the map's scale is as good as constant.
  const xScale = (512 * 2 ** map.getZoom()) / 360;
  const yScale = xScale / Math.cos((lat * Math.PI) / 180);
  const vertex = { distance: reach ** 2, position: /** @type {GeoJSON.Position | undefined} */ (undefined) };
  const edge = { ...vertex };
  for (const positions of targets) {
    for (const [i, to] of positions.entries()) {
      const x = (to[0] - lng) * xScale;
      const y = (to[1] - lat) * yScale;
      if (x * x + y * y < vertex.distance) Object.assign(vertex, { distance: x * x + y * y, position: to });
      if (i === 0) continue;
      const from = positions[i - 1];
      const dx = (from[0] - to[0]) * xScale;
      const dy = (from[1] - to[1]) * yScale;
      const along = -(x * dx + y * dy) / (dx * dx + dy * dy);
      const distance = (x + along * dx) ** 2 + (y + along * dy) ** 2;
      if (along > 0 && along < 1 && distance < edge.distance) {
        edge.distance = distance;
        edge.position = [to[0] + along * (from[0] - to[0]), to[1] + along * (from[1] - to[1])];
      }
    }
  }
  const position = vertex.position ?? edge.position;
  return position && standIn(position);
}

/**
 * Marks where a vertex would snap to.
 * @param {{lng: number, lat: number}} place
 */
export function markSnap(place) {
  const coordinates = snapped(place);
  show("snap", coordinates ? [{ type: "Point", coordinates }] : []);
}
