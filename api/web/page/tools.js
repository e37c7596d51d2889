// The box, nearest and join tools. Each is one request, shown with its curl line.

import { selected, selection } from "./collections.js";
import { asText, byId, counted, make, notify } from "./dom.js";
import { inspect } from "./inspect.js";
import { bboxOf, map, rounded, show } from "./map.js";
import { collectionPath, curlLine, getJSON, url } from "./server.js";

/** @typedef {GeoJSON.Feature & {distance?: number}} Match */
/** @typedef {{features: Match[], numberMatched?: number}} Answer */

const boxLimit = 2000;
const listed = 8;

let tool = "inspect";
let running = new AbortController();

function clear() {
  running.abort();
  show("found", []);
  show("asked", []);
  byId("result", HTMLElement).hidden = true;
}

/** @param {string} next */
function setTool(next) {
  tool = next;
  clear();
  for (const button of byId("tools", HTMLElement).querySelectorAll("button")) button.ariaPressed = String(button.dataset.tool === tool);
  for (const panel of document.querySelectorAll("[data-for]")) panel.toggleAttribute("hidden", panel.getAttribute("data-for") !== tool);
  map.getCanvas().style.cursor = tool === "box" || tool === "nearest" ? "crosshair" : "";
  map.dragPan[tool === "box" ? "disable" : "enable"]();
}

/** @param {Match} match */
function describe(match) {
  const values = Object.entries(match.properties ?? {});
  const label = (values.find(([name]) => /^name$/i.test(name)) ?? values.find(([, value]) => typeof value === "string"))?.[1] ?? match.id;
  const { distance, properties } = match;
  let measure = tool === "join" ? counted(properties?.join_count, "pair") : "";
  if (distance !== undefined) measure = distance < 1000 ? `${Math.round(distance)} m` : `${(distance / 1000).toFixed(1)} km`;
  return make("li", {}, asText(label), make("span", { className: "count" }, measure));
}

/**
 * @param {string} address
 * @param {(answer: Answer) => string} summarise
 */
async function run(address, summarise) {
  running.abort();
  running = new AbortController();
  const summary = byId("summary", HTMLElement);
  const matches = byId("matches", HTMLElement);
  byId("result", HTMLElement).hidden = false;
  byId("curl", HTMLElement).textContent = curlLine(address);
  summary.textContent = "Asking…";
  matches.replaceChildren();
  notify(null);
  try {
    /** @type {Answer} */
    const answer = { features: [], ...(await getJSON(address, running.signal)) };
    show("found", answer.features.map((f) => f.geometry));
    summary.textContent = summarise(answer);
    matches.replaceChildren(...answer.features.slice(0, listed).map(describe));
  } catch (error) {
    summary.textContent = "";
    notify(error);
  }
}

/** @param {import("maplibre-gl").LngLat} corner */
function dragBox(corner) {
  const { LngLatBounds } = window.maplibregl;
  let bounds = new LngLatBounds(corner, corner);
  /** @param {{lngLat: import("maplibre-gl").LngLat}} event */
  const move = ({ lngLat }) => {
    bounds = new LngLatBounds(corner, corner).extend(lngLat);
    const [[west, south], [east, north]] = bounds.toArray();
    show("asked", [{ type: "Polygon", coordinates: [[[west, south], [east, south], [east, north], [west, north], [west, south]]] }]);
  };
  const following = [map.on("mousemove", move), map.on("touchmove", move)];
  addEventListener("pointerup", () => {
    for (const subscription of following) subscription.unsubscribe();
    if (!selected) return;
    run(url(`${collectionPath(selected.name)}/items`, { bbox: bboxOf(bounds), limit: boxLimit }), ({ features, numberMatched = 0 }) =>
      `${counted(numberMatched, "feature")} in the box${numberMatched > features.length ? `; ${features.length.toLocaleString()} are marked` : ""}`);
  }, { once: true });
}

/** @param {import("maplibre-gl").LngLat} place */
function findNearest(place) {
  if (!selected) return;
  const point = place.wrap().toArray().map(rounded);
  show("asked", [{ type: "Point", coordinates: point }]);
  run(url(`${collectionPath(selected.name)}/nearest`, { point: point.join(","), k: byId("k", HTMLInputElement).value }),
    ({ features }) => `The nearest ${counted(features.length, "feature")}`);
}

/** The most features for which a join's answer is drawn rather than just counted. */
const drawnUpTo = 20000;

function runJoin() {
  if (!selected) return;
  const predicate = byId("predicate", HTMLSelectElement).value;
  const path = `${collectionPath(selected.name)}/join/${encodeURIComponent(byId("right", HTMLSelectElement).value)}`;
  const query = { predicate, ...(predicate === "dwithin" && { distance: byId("distance", HTMLInputElement).value }), bbox: bboxOf(map.getBounds()) };
  const inView = selected.description.count <= drawnUpTo ? 0 : map.queryRenderedFeatures({ layers: selected.visible ? selected.ids : [] }).length || Infinity;
  if (inView > drawnUpTo) {
    run(url(path, { ...query, output: "count" }), ({ numberMatched = 0 }) => `${counted(numberMatched, "pair")} in view; zoom in to mark them`);
    return;
  }
  run(url(path, { ...query, output: "features", having: "join_count>0" }), ({ features }) => {
    features.sort((a, b) => b.properties?.join_count - a.properties?.join_count);
    return `${counted(features.reduce((sum, f) => sum + f.properties?.join_count, 0), "pair")} in view, from ${counted(features.length, "feature")}`;
  });
}

export function enableTools() {
  for (const button of byId("tools", HTMLElement).querySelectorAll("button")) {
    button.addEventListener("click", () => setTool(button.dataset.tool ?? ""));
  }
  selection.addEventListener("select", clear);
  map.on("mousedown", ({ lngLat }) => tool === "box" && dragBox(lngLat));
  map.on("touchstart", ({ lngLat }) => tool === "box" && dragBox(lngLat));
  map.on("click", (event) => {
    if (tool === "nearest") findNearest(event.lngLat);
    else if (tool !== "box") inspect(event).catch(notify);
  });
  const predicate = byId("predicate", HTMLSelectElement);
  predicate.addEventListener("change", () => (byId("distance", HTMLElement).hidden = predicate.value !== "dwithin"));
  byId("join", HTMLFormElement).addEventListener("submit", (event) => {
    event.preventDefault();
    runJoin();
  });
}
