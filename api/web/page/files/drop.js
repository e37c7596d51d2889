// Files that are dropped on the page, or chosen.

import { asCollectionName } from "../edit/settings.js";
import { byId } from "../ui/dom.js";
import { groupBy } from "../ui/group.js";
import { panels } from "../ui/tabs.js";
import { Upload } from "./upload.js";

const extensions =
  /(\.(gz|zip|sh[px]|dbf|prj|cpg|cst|qix|sb[nx]|xml|geo|\w*json\w*|[ctp]sv|txt|gpkg|fgb|(geo)?parquet|km[lz]|gpx))+$/i;

/** What only describes or completes another file. */
const sidecar = /\.(shx|dbf|prj|cpg|cst|qix|sb[nx]|shp\.xml)$/i;

/**
 * Returns the uploads that files of one name make. Sidecars go with the shapefile, or else with a table.
 * @param {File[]} files
 */
function uploadsOf(files) {
  const mains = files.filter((file) => !sidecar.test(file.name));
  if (mains.length < 2) return [files];
  const sidecars = files.filter((file) => !mains.includes(file));
  const shapefile = mains.find(({ name }) => /\.shp$/i.test(name));
  const owner = shapefile ?? mains.find(({ name }) => /\.([ctp]sv|txt)$/i.test(name));
  return mains.map((file) => (file === owner ? [file, ...sidecars] : [file]));
}

/** @param {File[]} files */
async function uploadAll(files) {
  if (files.length) panels.open("layers");
  for (const [stem, namesakes] of groupBy(files, (file) => file.name.replace(extensions, ""))) {
    for (const parts of uploadsOf(namesakes)) await new Upload(asCollectionName(stem), parts).run();
  }
}

/** @param {DragEvent} event */
function hasFiles(event) {
  return event.dataTransfer?.types.includes("Files");
}

export function enableUploads() {
  const input = byId("files", HTMLInputElement);
  input.addEventListener("change", () => {
    uploadAll([...(input.files ?? [])]);
    input.value = "";
  });
  addEventListener("dragover", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    document.body.classList.add("dragging");
  });
  addEventListener("dragleave", () => document.body.classList.remove("dragging"));
  addEventListener("drop", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    document.body.classList.remove("dragging");
    uploadAll([...(event.dataTransfer?.files ?? [])]);
  });
}
