import { layers, refresh, zoomToLayers } from "./collections.js";
import { enableCopying, notify } from "./dom.js";
import { followChanges } from "./live.js";
import { viewWasGiven, whenReady } from "./map.js";
import { enableTokenForm, probe } from "./server.js";
import { enableSnippets } from "./snippets.js";
import { enableTools } from "./tools.js";
import { enableTree } from "./tree.js";
import { enableUploads } from "./upload.js";

/** Runs at the start, and again whenever the token changes. */
async function connect() {
  const hadData = layers.size > 0;
  notify(null);
  await probe();
  followChanges();
  await refresh();
  if (!hadData && !viewWasGiven) zoomToLayers([...layers.values()].filter((layer) => layer.visible));
}

await whenReady();
enableCopying();
enableTools();
enableTree();
enableSnippets();
enableUploads();
enableTokenForm(() => connect().catch(notify));
connect().catch(notify);
