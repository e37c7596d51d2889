// Selecting a feature by a click, and marking the one that is selected.

import { getJSON } from "../server/request.js";
import { geometryOf } from "../server/stored.js";
import { collectionPath } from "../server/urls.js";
import { on } from "../state/events.js";
import { select, selected, setSelected } from "../state/selection.js";
import { active, layers, visibleLayers } from "../state/workspace.js";
import { map } from "./map.js";
import { show } from "./overlays.js";
import { partsOf } from "./paint.js";
import { addGesture, byTouch } from "./pointer.js";

/** How far from a line or a dot a click may be, in pixels. */
const reach = byTouch ? 10 : 4;

/**
 * Dots and lines come before areas, and in each the active collection's first.
 * @param {{x: number, y: number}} point
 */
function featureAt({ x, y }) {
  const parts = visibleLayers().map((layer) => partsOf(layer.name));
  const marks = { layers: parts.flatMap(({ line, dot }) => [line, dot]) };
  const areas = { layers: parts.map(({ fill }) => fill) };
  const tiers = [
    map.queryRenderedFeatures([x, y], marks),
    map.queryRenderedFeatures([[x - reach, y - reach], [x + reach, y + reach]], marks),
    map.queryRenderedFeatures([x, y], areas),
  ];
  const hits = parts.length ? (tiers.find((tier) => tier.length) ?? []) : [];
  return hits.find((hit) => hit.sourceLayer === active?.name) ?? hits.at(0);
}

/** @param {import("maplibre-gl").MapMouseEvent} click */
async function pick({ point, lngLat }) {
  const hit = featureAt(point);
  if (!hit?.sourceLayer) return setSelected(undefined);
  let id = hit.properties["plat:id"] ?? hit.id;
  if (typeof id !== "string" && !Number.isSafeInteger(id)) {
    // JavaScript has rounded the tile's id.
    const query = { point: lngLat.wrap().toArray().join(","), k: 1, filter: layers.get(hit.sourceLayer)?.condition };
    const { features } = await getJSON({ path: collectionPath(hit.sourceLayer, "nearest"), query, quiet: true });
    id = features[0]?.id;
  }
  await select(hit.sourceLayer, String(id));
}

export function enablePicking() {
  addGesture({ inUse: () => true, onClick: pick });
  on(["selection", "version"], () => show("selected", [geometryOf(selected?.version)]));
}
