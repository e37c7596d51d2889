// Files that are dropped on the page, or chosen.

import { layers, refresh, select, zoomToLayers } from "./collections.js";
import { byId, counted, make } from "./dom.js";
import { authorization, collectionPath, refusal, url } from "./server.js";

/** @typedef {{message: string, count: number, places?: string[]}} Warning */

const extensions =
  /(\.(gz|zip|sh[px]|dbf|prj|cpg|cst|qix|sb[nx]|xml|geo|\w*json\w*|[ct]sv|txt|gpkg|fgb|(geo)?parquet|km[lz]|gpx))+$/i;

/** @param {File} file */
function collectionName(file) {
  const stem = file.name.replace(extensions, "");
  return stem.replace(/[^\p{L}\p{M}\p{N}_.-]+/gu, "_").replace(/^[._]+|_$/g, "") || "upload";
}

/**
 * XMLHttpRequest, because fetch does not report an upload's progress.
 * @param {string} name
 * @param {File[]} files One file, or a shapefile's parts.
 * @param {HTMLProgressElement} bar
 * @returns {Promise<{count: number, warnings: Warning[]}>}
 */
function send(name, files, bar) {
  const form = new FormData();
  for (const file of files) form.append("file", file);
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.open("PUT", url(`${collectionPath(name)}/items`));
    for (const [header, value] of Object.entries(authorization())) request.setRequestHeader(header, value);
    request.upload.onprogress = ({ loaded, total }) => (bar.value = loaded / total);
    request.upload.onload = () => bar.removeAttribute("value");
    request.onerror = () => reject(new Error("the connection broke; if the server needs a token, enter it first"));
    request.onload = () => (request.status < 300 ? resolve(JSON.parse(request.response)) : reject(refusal(request.status, request.response)));
    request.send(files.length > 1 ? form : files[0]);
  });
}

/**
 * @param {string} name
 * @param {File[]} files
 */
async function upload(name, files) {
  if (layers.has(name) && !confirm(`Replace the collection "${name}"?`)) return;
  const bar = make("progress", { value: 0 });
  const row = make("li", {}, make("b", {}, name), bar);
  byId("uploads", HTMLElement).prepend(row);
  try {
    const { count, warnings } = await send(name, files, bar);
    bar.replaceWith(`: ${counted(count, "feature")}`, ...warnings.map((w) =>
      make("details", {}, make("summary", {}, `${w.message} (${w.count.toLocaleString()})`), w.places?.join("; ") ?? "The file as a whole")));
    await refresh();
    const layer = layers.get(name);
    if (!layer) return;
    layer.setVisible(true);
    zoomToLayers([layer]);
    await select(layer);
  } catch (error) {
    bar.remove();
    row.append(make("span", { className: "failed" }, `: ${error instanceof Error ? error.message : error}`));
  }
}

/** @param {File[]} files Those with one name, as a shapefile's parts have, go together. */
async function uploadAll(files) {
  for (const name of new Set(files.map(collectionName))) {
    await upload(name, files.filter((file) => collectionName(file) === name));
  }
}

export function enableUploads() {
  const input = byId("files", HTMLInputElement);
  input.addEventListener("change", () => {
    uploadAll([...(input.files ?? [])]);
    input.value = "";
  });
  addEventListener("dragover", (event) => {
    event.preventDefault();
    document.body.classList.add("dragging");
  });
  addEventListener("dragleave", () => document.body.classList.remove("dragging"));
  addEventListener("drop", (event) => {
    event.preventDefault();
    document.body.classList.remove("dragging");
    uploadAll([...(event.dataTransfer?.files ?? [])]);
  });
}
