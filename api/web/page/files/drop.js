// Files that are dropped on the page, or chosen.

import { asCollectionName } from "../edit/settings.js";
import { byId } from "../ui/dom.js";
import { groupBy } from "../ui/group.js";
import { panels } from "../ui/tabs.js";
import { Upload } from "./upload.js";

const extensions =
  /(\.(gz|zip|sh[px]|dbf|prj|cpg|cst|qix|sb[nx]|xml|geo|\w*json\w*|[ctp]sv|txt|gpkg|fgb|(geo)?parquet|km[lz]|gpx))+$/i;

/** @param {File[]} files Those with one name, as a shapefile's parts have, go together. */
async function uploadAll(files) {
  if (files.length) panels.open("layers");
  for (const [name, parts] of groupBy(files, (file) => asCollectionName(file.name.replace(extensions, "")))) {
    await new Upload(name, parts).run();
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
