// The spatial index's cells, one level at a time.

import { selected, selection } from "./collections.js";
import { byId, notify, setOptions } from "./dom.js";
import { bboxOf, map, show } from "./map.js";
import { collectionPath, getJSON, url } from "./server.js";

const levels = byId("tree-level", HTMLSelectElement);
let drawing = new AbortController();

async function draw() {
  drawing.abort();
  drawing = new AbortController();
  if (!selected || !levels.value) return show("tree", []);
  /** @type {GeoJSON.FeatureCollection} */
  const nodes = await getJSON(url(`${collectionPath(selected.name)}/index`, { level: levels.value, bbox: bboxOf(map.getBounds()) }), drawing.signal);
  show("tree", nodes.features.map((node) => node.geometry));
}

/** Reads the selected collection's tree again. */
export async function refreshTree() {
  if (selected) {
    const { kind, height, fill } = await getJSON(url(`${collectionPath(selected.name)}/index`));
    const [top, bottom] = kind === "grid" ? [" (scales)", " (buckets)"] : [" (root)", " (leaves)"];
    const name = (/** @type {number} */ level) => (level === 0 ? top : level === height - 1 ? bottom : "");
    /** @type {[string, string][]} */
    const options = Array.from({ length: height }, (_, level) => [String(level), `level ${level}${name(level)}`]);
    setOptions(levels, [["", `hidden (${kind}, ${Math.round(100 * fill)}% full)`], ...options], levels.value);
  }
  await draw();
}

export function enableTree() {
  selection.addEventListener("select", () => refreshTree().catch(notify));
  levels.addEventListener("change", () => draw().catch(notify));
  map.on("moveend", () => draw().catch(notify));
}
