// Keeps the map's tiles in line with the workspace's layers.
//
// If a source's URL changes while a tile is on its way, MapLibre shows the old tile as if it were new. So a source
// that is loading is never given another URL: a new filter or property replaces the source, and an edit waits.

import { Refusal } from "../server/request.js";
import { url } from "../server/urls.js";
import { on } from "../state/events.js";
import { active, visibleLayers } from "../state/workspace.js";
import { notify } from "../ui/notices.js";
import { afterPause, sleep } from "../ui/pace.js";
import { map } from "./map.js";
import { add, lookOf, paint, partsOf, raise, remove } from "./paint.js";

/** @import { Layer } from "../state/layer.js" */

/**
 * @typedef {object} Drawn What a collection was last put on the map with.
 * @property {string} look
 * @property {string} tiles The URL.
 * @property {string} choice The part of that which the user decides.
 * @property {Layer["scale"]} scale
 * @property {boolean} stale Whether some tile must be fetched again, though the URL is the same.
 */

/** @type {Map<string, Drawn>} By collection. */
const drawn = new Map();

/**
 * The tiles have only the property in use, so they need less thinning. The server draws only those that have changed.
 * @param {Layer} layer
 * @returns {Drawn}
 */
function wantedFor(layer) {
  const query = { properties: layer.colourBy, filter: layer.condition };
  const tiles = url(`tiles/${encodeURIComponent(layer.name)}/{z}/{x}/{y}.mvt`, { ...query, v: layer.revision });
  return { look: lookOf(layer), tiles, choice: JSON.stringify(query), scale: layer.scale, stale: false };
}

/** @param {string} name */
function sourceOf(name) {
  const source = map.getSource(partsOf(name).source);
  return source instanceof window.maplibregl.VectorTileSource ? source : undefined;
}

/** @param {Layer} layer */
function update(layer) {
  const { name } = layer;
  const wanted = wantedFor(layer);
  const present = drawn.get(name);
  const loading = present && !map.isSourceLoaded(partsOf(name).source);
  if (present?.look !== wanted.look || (loading && present.choice !== wanted.choice)) {
    if (present) remove(name);
    drawn.set(name, wanted);
    add(layer, wanted.tiles);
    paint(layer);
    for (const each of visibleLayers()) {
      if (drawn.has(each.name)) raise(each.name);
    }
    return;
  }
  if (present.scale !== wanted.scale || present.choice !== wanted.choice) paint(layer);
  present.scale = wanted.scale;
  if (loading || (present.tiles === wanted.tiles && !present.stale)) return;
  drawn.set(name, wanted);
  sourceOf(name)?.setTiles([wanted.tiles]);
}

function synchronise() {
  const shown = visibleLayers();
  for (const name of drawn.keys()) {
    if (shown.some((layer) => layer.name === name)) continue;
    remove(name);
    drawn.delete(name);
  }
  for (const layer of shown) update(layer);
}

/** @param {string | undefined} sourceId */
function layerOf(sourceId) {
  return visibleLayers().find(({ name }) => partsOf(name).source === sourceId);
}

/**
 * A new URL takes effect a frame late, and a tile may set out with the old one meanwhile.
 * @param {import("maplibre-gl").MapSourceDataEvent} event
 */
function onLoading({ sourceId, tile }) {
  const name = layerOf(sourceId)?.name ?? "";
  const present = drawn.get(name);
  if (tile && present && sourceOf(name)?.tiles[0] !== present.tiles) present.stale = true;
}

/** @param {import("maplibre-gl").ErrorEvent & {sourceId?: string}} event */
async function onError({ error, sourceId }) {
  const layer = layerOf(sourceId);
  const present = drawn.get(layer?.name ?? "");
  if (!layer || !present || !(error instanceof window.maplibregl.AJAXError)) return;
  if (error.status === 503) {
    // The server is busy.
    await sleep(1000);
    present.stale = true;
    synchronise();
  } else if (error.status >= 500 || (error.status === 400 && layer.condition && layer !== active)) {
    // The table, the list of collections and the feed's light show the other failures.
    notify(`${layer.name} cannot be drawn: ${new Refusal(error.status, await error.body.text()).message}`);
  }
}

export function drawCollections() {
  on(["layers", "condition"], synchronise);
  const synchroniseSoon = afterPause(0, synchronise);
  for (const type of ["sourcedata", "error", "idle"]) map.on(type, synchroniseSoon);
  map.on("sourcedataloading", onLoading);
  map.on("error", onError);
}
