// The popup of a feature's properties.

import { layers } from "./collections.js";
import { asText, make } from "./dom.js";
import { map } from "./map.js";
import { collectionPath, getJSON, url } from "./server.js";

/** How far from a line or a dot a click may be, in pixels. */
const reach = 4;

const popup = new window.maplibregl.Popup({ maxWidth: "340px" });

/** @param {import("maplibre-gl").MapMouseEvent} click */
export async function inspect({ point, lngLat }) {
  const visible = [...layers.values()].filter((layer) => layer.visible);
  const [marks, areas] = [visible.flatMap((layer) => layer.ids.slice(2)), visible.map((layer) => layer.ids[0])];
  const [hit] = [
    ...map.queryRenderedFeatures([[point.x - reach, point.y - reach], [point.x + reach, point.y + reach]], { layers: marks }),
    ...map.queryRenderedFeatures(point, { layers: areas }),
  ];
  if (!hit?.sourceLayer) return;

  // The tile has few properties, and JavaScript cannot hold every id.
  const path = collectionPath(hit.sourceLayer);
  const id = hit.properties["plat:id"] ?? hit.id;
  /** @type {GeoJSON.Feature} */
  const feature = typeof id === "string" || Number.isSafeInteger(id)
    ? await getJSON(url(`${path}/items/${encodeURIComponent(id)}`))
    : (await getJSON(url(`${path}/nearest`, { point: lngLat.wrap().toArray().join(","), k: 1 }))).features[0];
  const rows = Object.entries(feature.properties ?? {}).map(([name, value]) => make("tr", {}, make("th", {}, name), make("td", {}, asText(value))));
  popup.setLngLat(lngLat).setDOMContent(make("div", {}, make("b", {}, `${hit.sourceLayer} / ${feature.id}`), make("table", {}, ...rows))).addTo(map);
}
