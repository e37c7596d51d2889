// The server's collections, and which of them is worked on.

import { getJSON } from "../server/request.js";
import { emit } from "./events.js";
import { Layer } from "./layer.js";

const palettes = {
  Polygon: ["#5f8266", "#b0803a", "#8a6fae"],
  LineString: ["#2b7fd0", "#9c4f96"],
  Point: ["#d95f0e", "#177e89", "#7a3ea1"],
};

/** @type {Map<string, Layer>} */
export const layers = new Map();

/** @type {Layer | undefined} */
export let active;

export function visibleLayers() {
  return [...layers.values()].filter((layer) => layer.visible);
}

/** @param {import("./layer.js").Description} description */
function freeColour({ geometryTypes }) {
  const kinds = geometryTypes.join();
  const [, palette] = Object.entries(palettes).find(([kind]) => kinds.includes(kind)) ?? ["", palettes.Point];
  const taken = [...layers.values()].filter((layer) => palette.includes(layer.colour));
  return palette[taken.length % palette.length];
}

/** Brings the list into line with the server. A collection that is new to the page is not yet shown. */
export async function readCollections() {
  /** @type {{collections: import("./layer.js").Description[]}} */
  const { collections } = await getJSON({ path: "collections", quiet: true });
  const names = new Set(collections.map((description) => description.id));
  for (const name of layers.keys()) {
    if (!names.has(name)) layers.delete(name);
  }
  const added = [];
  for (const description of collections) {
    const known = layers.get(description.id);
    if (known) {
      known.description = description;
      continue;
    }
    const layer = new Layer(description, freeColour(description));
    layers.set(layer.name, layer);
    added.push(layer);
  }
  return added;
}

/** @param {Layer[]} some */
export function showIfRoom(some) {
  const mostShown = 6;
  for (const layer of some) layer.visible = visibleLayers().length < mostShown && !layer.description.problem;
}

/** @param {Layer | undefined} layer */
export async function activate(layer) {
  if (layer) await readFields(layer);
  if (layer === active) return;
  active = layer;
  emit("active");
}

/** @param {Layer} layer */
export async function readFields(layer) {
  const read = await layer.readFields();
  if (read) emit("fields", [layer.name]);
}

/**
 * Catches up with changes to some collections.
 * @param {string[]} names
 */
export async function refresh(names) {
  showIfRoom(await readCollections());
  const changed = names.flatMap((name) => layers.get(name) ?? []);
  for (const layer of changed) layer.revision++;
  if (!active || layers.get(active.name) !== active) await activate(visibleLayers()[0] ?? [...layers.values()][0]);
  await Promise.all(changed.filter((layer) => layer === active || layer.search.text).map(readFields));
  emit("layers");
  emit("data", names);
}

/**
 * Shows a collection that has just been written, and makes it the active one.
 * @param {string} name
 */
export async function bringForward(name) {
  await refresh([name]);
  const layer = layers.get(name);
  if (!layer) return undefined;
  layer.visible = true;
  emit("layers");
  await activate(layer);
  return layer;
}
