// Ready-made ways to use the active collection elsewhere.

import { withinMap } from "../map/geometry.js";
import { needsToken } from "../server/token.js";
import { base, url } from "../server/urls.js";
import { on } from "../state/events.js";
import { active } from "../state/workspace.js";
import { byId, copyButton } from "../ui/dom.js";

const { maplibre, leaflet } = document.documentElement.dataset;

/** @typedef {(tiles: (file: string) => string, box: number[]) => string} Snippet */

/** @type {Record<string, Snippet>} */
const snippets = {
  MapLibre: (tiles, box) => `<!doctype html>
<link rel="stylesheet" href="https://cdn.jsdelivr.net/npm/maplibre-gl@${maplibre}/dist/maplibre-gl.css">
<script src="https://cdn.jsdelivr.net/npm/maplibre-gl@${maplibre}/dist/maplibre-gl.js"></script>
<div id="map" style="height: 90vh"></div>
<script>
new maplibregl.Map({
  container: "map",
  style: "${tiles("style.json")}",
  bounds: [${box.join(", ")}],
});
</script>`,

  Leaflet: (tiles, [west, south, east, north]) => `<!doctype html>
<link rel="stylesheet" href="https://cdn.jsdelivr.net/npm/leaflet@${leaflet}/dist/leaflet.css">
<script src="https://cdn.jsdelivr.net/npm/leaflet@${leaflet}/dist/leaflet.js"></script>
<div id="map" style="height: 90vh"></div>
<script>
const map = L.map("map").fitBounds([[${south}, ${west}], [${north}, ${east}]]);
L.tileLayer("${tiles("{z}/{x}/{y}{r}.png")}", { maxZoom: 24 }).addTo(map);
</script>`,

  QGIS: (tiles) => `To query and edit: Layer > Add Layer > Add WFS / OGC API - Features Layer > New
URL: ${base}

To draw quickly: Layer > Add Layer > Add Vector Tile Layer > New
Source URL: ${tiles("{z}/{x}/{y}.mvt")}
Style URL: ${tiles("style.json")}`,
};

const client = byId("client", HTMLSelectElement);
const snippet = byId("snippet", HTMLElement);

function draw() {
  if (!active) return;
  const { name, description, condition } = active;
  // Never the page's own token, which may be the one that can write.
  const query = { filter: condition, access_token: needsToken.reads ? "READ_TOKEN" : undefined };
  const tiles = (/** @type {string} */ file) => url(`tiles/${encodeURIComponent(name)}/${file}`, query);
  const box = description.extent?.spatial.bbox[0] ?? [-180, -85, 180, 85];
  const onMap = withinMap(box).map((degrees) => Number(degrees.toFixed(5)));
  snippet.textContent = snippets[client.value](tiles, onMap);
}

export function enableSnippets() {
  snippet.after(copyButton(snippet));
  client.addEventListener("change", draw);
  on(["active", "condition"], draw);
}
