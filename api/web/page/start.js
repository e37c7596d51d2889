// Starts each part of the page.

import { applyAddress, followAddress } from "./address.js";
import { enableBox } from "./analysis/box.js";
import { enableDissolve } from "./analysis/dissolve.js";
import { enableJoin } from "./analysis/join.js";
import { enableNearest } from "./analysis/nearest.js";
import { enableResults } from "./analysis/results.js";
import { enableSimilar } from "./analysis/similar.js";
import { enableTree } from "./analysis/tree.js";
import { enableFeaturePanel } from "./edit/feature.js";
import { enableForm } from "./edit/form.js";
import { enableHistory } from "./edit/history.js";
import { enableSettings } from "./edit/settings.js";
import { enableToolbar } from "./edit/toolbar.js";
import { enableUndo } from "./edit/undo.js";
import { enableDownloads } from "./files/download.js";
import { enableUploads } from "./files/drop.js";
import { enableSnippets } from "./files/snippets.js";
import { enableLayerList } from "./layers.js";
import { loadBasemap } from "./map/basemap.js";
import { drawCollections } from "./map/collections.js";
import { enableKeys } from "./map/keys.js";
import { map } from "./map/map.js";
import { addOverlays } from "./map/overlays.js";
import { enablePicking } from "./map/pick.js";
import { enablePointer } from "./map/pointer.js";
import { enableCurlHistory } from "./server/curl.js";
import { askForToken, probe } from "./server/token.js";
import { followChanges, markChanged } from "./state/live.js";
import { layers, readCollections } from "./state/workspace.js";
import { enableColouring } from "./style/colouring.js";
import { enableLegend } from "./style/legend.js";
import { enableFilter } from "./table/filter.js";
import { enableSearch } from "./table/search.js";
import { enableTable } from "./table/table.js";
import { onClick } from "./ui/dom.js";

/** It fails if reads need a token and none is given, and is then tried again with the next. */
async function start() {
  await probe();
  await readCollections();
  followChanges();
  try {
    await applyAddress(location.href);
  } finally {
    followAddress();
    document.body.classList.add("started");
  }
}

async function changeToken() {
  const given = await askForToken("It is kept until this tab is closed. Leave it empty to forget it.");
  if (!given) return;
  if (!document.body.classList.contains("started")) return start();
  followChanges();
  markChanged(layers.keys());
}

await loadBasemap();
addOverlays();
drawCollections();
enablePointer();
enableKeys();
enableCurlHistory();

enableLayerList();
enableColouring();
enableLegend();
enableTable();
enableSearch();
enableFilter();
enableUploads();
enableDownloads();
enableSnippets();

// Each of these takes the map's clicks from those before it.
enablePicking();
enableNearest();
enableBox();
enableToolbar();

enableHistory();
enableUndo();
enableFeaturePanel();
enableForm();
enableSettings();
enableResults();
enableSimilar();
enableJoin();
enableDissolve();
enableTree();

onClick("skip", () => map.getCanvas().focus());
onClick("token", changeToken);
start();
