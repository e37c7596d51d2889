// The part of the page's URL after #, which holds all that decides what the map shows:
//
//   #map=4/48.2/16.4&show=places,rivers&active=places&feature=places/17&filter:places=population>1e6

import { isBasemapShown, showBasemap } from "./map/basemap.js";
import { map } from "./map/map.js";
import { rounded, zoomToLayers } from "./map/view.js";
import { escaped } from "./server/urls.js";
import { emit, on } from "./state/events.js";
import { select, selected, setSelected } from "./state/selection.js";
import { activate, active, layers, readFields, showIfRoom, visibleLayers } from "./state/workspace.js";
import { afterPause } from "./ui/pace.js";

/** @import { Layer } from "./state/layer.js" */

/**
 * @param {Layer} layer
 * @returns {Record<string, string | undefined>}
 */
function settingsOf({ filter, search, sort, colourBy, join }) {
  const searching = search.text && { search: search.text, in: search.property, match: search.prefix ? "start" : "" };
  const joining = join && { join: join.right, how: join.predicate, metres: join.distance, of: join.aggregate };
  return { filter, sort, colour: colourBy, ...searching, ...joining };
}

/**
 * @param {Layer} layer
 * @param {URLSearchParams} given
 */
function applySettings(layer, given) {
  const get = (/** @type {string} */ setting) => given.get(`${setting}:${layer.name}`) ?? "";
  layer.filter = get("filter");
  layer.sort = get("sort");
  layer.colourBy = get("colour");
  layer.search = layer.emptySearch();
  if (get("search")) layer.search = { text: get("search"), property: get("in"), prefix: get("match") === "start" };
  layer.join = null;
  if (layers.has(get("join"))) {
    layer.join = { right: get("join"), predicate: get("how"), distance: get("metres"), aggregate: get("of") };
  }
}

function write() {
  const { lng, lat } = map.getCenter().wrap();
  const view = [Number(map.getZoom().toFixed(2)), rounded(lat), rounded(lng)].join("/");
  const always = [["map", view], ["show", visibleLayers().map((layer) => layer.name).join(",")]];
  const optional = [
    ["active", active?.name],
    ["feature", selected && `${selected.collection}/${selected.id}`],
    ["basemap", isBasemapShown() ? "" : "off"],
  ];
  for (const layer of layers.values()) {
    const settings = Object.entries(settingsOf(layer));
    optional.push(...settings.map(([setting, value]) => [`${setting}:${layer.name}`, value]));
  }
  const pairs = [...always, ...optional.filter(([, value]) => value)];
  const parts = pairs.map(([name = "", value = ""]) => `${escaped(name)}=${escaped(value)}`);
  history.replaceState(null, "", `#${parts.join("&")}`);
}

/**
 * Reports whether the text was a view.
 * @param {string} text zoom/latitude/longitude
 */
function applyView(text) {
  const [zoom, lat, lng] = text.split("/").map(parseFloat);
  if (![zoom, lat, lng].every(Number.isFinite) || Math.abs(lat) > 90) return false;
  map.jumpTo({ zoom, center: [lng, lat] });
  return true;
}

/**
 * Makes the page show what a URL says. What it names and the server lacks is left out.
 * @param {string} address
 */
export async function applyAddress(address) {
  const text = new URL(address).hash.slice(1);
  const given = new URLSearchParams(text);
  const all = [...layers.values()];
  const shown = given.get("show")?.split(",");
  for (const layer of all) applySettings(layer, given);
  await Promise.all(all.filter((layer) => layer.search.text).map(readFields));
  for (const layer of all) layer.visible = shown?.includes(layer.name) ?? false;
  if (!shown) showIfRoom(all);
  showBasemap(given.get("basemap") !== "off");
  const viewGiven = applyView(given.get("map") ?? text);
  if (!viewGiven) zoomToLayers(visibleLayers());
  emit("layers");
  emit("condition", [...layers.keys()]);

  setSelected(undefined);
  const [, collection, id] = /^([^/]+)\/(.+)$/s.exec(given.get("feature") ?? "") ?? [];
  try {
    if (layers.has(collection)) await select(collection, id);
  } finally {
    await activate(layers.get(given.get("active") ?? "") ?? active ?? visibleLayers()[0] ?? all[0]);
  }
}

/** Keeps the URL and the page in step from now on. */
export function followAddress() {
  // Browsers limit how often the history may be rewritten.
  const writeSoon = afterPause(100, write);
  on(["layers", "active", "condition", "selection"], writeSoon);
  map.on("moveend", writeSoon);
  // By the time of the event, a write that was due may have put the old state back in the location.
  addEventListener("hashchange", ({ newURL }) => applyAddress(newURL));
  writeSoon();
}
