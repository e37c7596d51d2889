// Saving a collection or a result as a file.

import { connected, send } from "../server/request.js";
import { collectionPath } from "../server/urls.js";
import { on } from "../state/events.js";
import { active } from "../state/workspace.js";
import { byId, make, onSubmit, setOptions } from "../ui/dom.js";
import { asSize } from "../ui/format.js";
import { notify } from "../ui/notices.js";

/** @type {Record<string, {label: string, extension: string}>} By the value of f. */
const formats = {
  geojson: { label: "GeoJSON", extension: "geojson" },
  ndjson: { label: "GeoJSON lines", extension: "ndjson" },
  csv: { label: "CSV", extension: "csv" },
  gpkg: { label: "GeoPackage", extension: "gpkg" },
  fgb: { label: "FlatGeobuf", extension: "fgb" },
  shp: { label: "Shapefile", extension: "shp.zip" },
  pmtiles: { label: "PMTiles", extension: "pmtiles" },
};

/** Returns a line among the notices that shows how far a download is, and can stop it. */
function progressLine() {
  const stopper = new AbortController();
  const text = make("p", {});
  const cancel = make("button", { className: "plain", onclick: () => stopper.abort() }, "Cancel");
  const line = make("div", { className: "notice" }, text, cancel);
  byId("downloads", HTMLElement).append(line);
  return { line, text, signal: stopper.signal };
}

/**
 * It goes by way of a blob, as a link could carry no token, and would save a broken answer as if it were whole.
 * @param {import("../server/request.js").Call} call
 * @param {string} name Without an extension.
 * @param {string} format
 */
export async function download({ path, query }, name, format) {
  const saveAs = `${name}.${formats[format].extension}`;
  const { line, text, signal } = progressLine();
  text.textContent = `Preparing ${saveAs}…`;
  let bytes = 0;
  const counter = new TransformStream({
    transform(chunk, next) {
      bytes += chunk.length;
      text.textContent = `Downloading ${saveAs}: ${asSize(bytes)}`;
      next.enqueue(chunk);
    },
  });
  try {
    const response = await send({ path, query: { ...query, f: format }, saveAs, signal });
    const blob = await connected(new Response(response.body?.pipeThrough(counter)).blob(), signal);
    const link = make("a", { href: URL.createObjectURL(blob), download: saveAs });
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
    const warnings = response.headers.get("Plat-Warning-Detail");
    if (warnings) notify(`${saveAs}: ${warnings}`, "warning");
  } finally {
    line.remove();
  }
}

export function enableDownloads() {
  for (const list of document.querySelectorAll("select.formats")) {
    if (!(list instanceof HTMLSelectElement)) continue;
    setOptions(list, Object.entries(formats).map(([f, { label }]) => [f, label]));
  }
  const filtered = byId("export-filtered", HTMLInputElement);
  on(["active", "condition"], () => (byId("export-choice", HTMLElement).hidden = !active?.condition));
  onSubmit(byId("export-form", HTMLFormElement), async () => {
    if (!active) return;
    const query = { filter: filtered.checked ? active.condition : undefined };
    const format = byId("export-format", HTMLSelectElement).value;
    await download({ path: collectionPath(active.name, "export"), query }, active.name, format);
  });
}
