// Ready-made ways to use the selected collection elsewhere.

import { selected, selection } from "./collections.js";
import { byId } from "./dom.js";
import { base, readsNeedToken, url } from "./server.js";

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

export function enableSnippets() {
  const client = byId("client", HTMLSelectElement);
  const draw = () => {
    if (!selected) return;
    const { name, description } = selected;
    // Never the page's own token, which may be the one that can write.
    const tiles = (/** @type {string} */ file) => url(`tiles/${encodeURIComponent(name)}/${file}`, readsNeedToken ? { access_token: "READ_TOKEN" } : {});
    const box = description.extent?.spatial.bbox[0] ?? [-180, -85, 180, 85];
    const onMap = box.map((degrees, i) => Number((i % 2 ? Math.max(-85, Math.min(85, degrees)) : degrees).toFixed(5)));
    byId("snippet", HTMLElement).textContent = snippets[client.value](tiles, onMap);
  };
  client.addEventListener("change", draw);
  selection.addEventListener("select", draw);
}
