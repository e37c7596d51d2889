// The list of collections, and which of them the tools work on.

import { byId, make, notify, setOptions } from "./dom.js";
import { Layer } from "./layer.js";
import { map, zoomTo } from "./map.js";
import { collectionPath, getJSON, url } from "./server.js";

const palettes = { Polygon: ["#5f8266", "#b0803a", "#8a6fae"], LineString: ["#2b7fd0", "#9c4f96"], Point: ["#d95f0e", "#177e89", "#7a3ea1"] };
const shownAtFirst = 6;

/** @type {Map<string, Layer>} */
export const layers = new Map();

/** @type {Layer | undefined} */
export let selected;

/** Fires "select" when another collection is selected. */
export const selection = new EventTarget();

const colourSelect = byId("colour-by", HTMLSelectElement);

/** @param {import("./layer.js").Description} description */
function freeColour({ geometryTypes }) {
  const kind = geometryTypes.join();
  const palette = kind.includes("Polygon") ? palettes.Polygon : kind.includes("Line") ? palettes.LineString : palettes.Point;
  return palette[[...layers.values()].filter((layer) => palette.includes(layer.colour)).length % palette.length];
}

/** Brings the list, and the map's layers, into line with the server. */
export async function refresh() {
  /** @type {{collections: import("./layer.js").Description[]}} */
  const { collections } = await getJSON(url("collections"));
  for (const [name, layer] of layers) {
    if (collections.some((c) => c.id === name)) continue;
    layer.setVisible(false);
    layers.delete(name);
  }
  for (const description of collections) {
    const known = layers.get(description.id);
    if (known) {
      known.description = description;
      continue;
    }
    const layer = new Layer(description, freeColour(description));
    layers.set(layer.name, layer);
    layer.setVisible(layers.size <= shownAtFirst && !description.problem);
  }
  setOptions(byId("right", HTMLSelectElement), [...layers.keys()].map((name) => [name, name]), byId("right", HTMLSelectElement).value);
  if (selected && layers.get(selected.name) === selected) {
    drawList();
    await listProperties(selected);
  } else {
    await select(layers.values().next().value);
  }
}

/** @param {Layer[]} some */
export function zoomToLayers(some) {
  zoomTo(some.flatMap((layer) => layer.description.extent?.spatial.bbox ?? []));
}

/** @param {Layer | undefined} layer */
export async function select(layer) {
  selected = layer;
  byId("selected", HTMLElement).hidden = !layer;
  byId("selected-name", HTMLElement).textContent = layer?.description.title ?? "";
  drawList();
  drawLegend();
  selection.dispatchEvent(new Event("select"));
  if (layer) await listProperties(layer);
}

/** @param {Layer} layer */
async function listProperties(layer) {
  const { properties } = await getJSON(url(`${collectionPath(layer.name)}/schema`));
  // A name with a comma cannot be asked for in a list.
  const names = Object.keys(properties).filter((name) => properties[name].type && !name.includes(","));
  if (layer.property && !names.includes(layer.property)) layer.colourBy("");
  // Replacing the options would close the list under the user's hand.
  if (layer !== selected || (document.activeElement === colourSelect && colourSelect.length === names.length + 1)) return;
  setOptions(colourSelect, ["", ...names].map((name) => [name, name || "nothing"]), layer.property);
}

function drawList() {
  const rows = [...layers.values()].map((layer) => {
    const { title, count, problem } = layer.description;
    const toggle = make("input", { type: "checkbox", checked: layer.visible, ariaLabel: `Show ${title}` });
    toggle.addEventListener("change", () => layer.setVisible(toggle.checked));
    toggle.style.accentColor = layer.colour;
    const row = make("li", {},
      toggle,
      make("button", { className: "plain name", onclick: () => select(layer).catch(notify) }, title),
      make("span", { className: "count", title: problem ?? "Features" }, problem ? "damaged" : count.toLocaleString()),
      make("button", { className: "plain", ariaLabel: `Zoom to ${title}`, onclick: () => zoomToLayers([layer]) }, "Zoom"));
    if (layer === selected) row.ariaCurrent = "true";
    return row;
  });
  byId("collections", HTMLElement).replaceChildren(...rows);
}

function drawLegend() {
  byId("legend", HTMLElement).replaceChildren(...(selected?.scale?.legend ?? []).map(([label, colour]) => {
    const swatch = make("i", {});
    swatch.style.background = colour;
    return make("span", {}, swatch, label);
  }));
}

colourSelect.addEventListener("change", () => {
  selected?.colourBy(colourSelect.value);
  drawLegend();
});

map.on("idle", () => {
  for (const layer of layers.values()) {
    if (layer.fitScale()) drawLegend();
  }
});
