// The spatial index's cells, one level at a time.

import { map } from "../map/map.js";
import { show } from "../map/overlays.js";
import { bboxOf } from "../map/view.js";
import { getJSON } from "../server/request.js";
import { collectionPath } from "../server/urls.js";
import { on } from "../state/events.js";
import { active } from "../state/workspace.js";
import { byId, setOptions } from "../ui/dom.js";
import { coalesced, latestOnly } from "../ui/pace.js";
import { inUse, onToolChange } from "../ui/tabs.js";

const levels = byId("tree-level", HTMLSelectElement);
const nextSignal = latestOnly();

/** @param {boolean} quiet */
async function drawCells(quiet) {
  const signal = nextSignal();
  if (!active || !inUse("tree") || !levels.value) return show("tree", []);
  const query = { level: levels.value, bbox: bboxOf(map.getBounds()) };
  /** @type {GeoJSON.FeatureCollection} */
  const nodes = await getJSON({ path: collectionPath(active.name, "index"), query, signal, quiet });
  show("tree", nodes.features.map((node) => node.geometry));
}

async function describe() {
  if (active && inUse("tree")) {
    const { kind, height, fill } = await getJSON({ path: collectionPath(active.name, "index"), quiet: true });
    const [top, bottom] = kind === "grid" ? [" (scales)", " (buckets)"] : [" (root)", " (leaves)"];
    const role = (/** @type {number} */ level) => (level === 0 ? top : level === height - 1 ? bottom : "");
    setOptions(levels, Array.from({ length: height }, (_, level) => [String(level), `level ${level}${role(level)}`]));
    byId("tree-kind", HTMLElement).textContent = `A ${kind} index, ${Math.round(100 * fill)}% full.`;
  }
  await drawCells(true);
}

export function enableTree() {
  const update = coalesced(describe);
  on(["active", "data"], update);
  onToolChange(update);
  levels.addEventListener("change", () => drawCells(false));
  map.on("moveend", () => drawCells(true));
}
