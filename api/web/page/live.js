// Follows the change feed, so that edits show as they happen.

import { layers, refresh, selected } from "./collections.js";
import { byId, notify } from "./dom.js";
import { readChanges } from "./server.js";
import { refreshTree } from "./tree.js";

/** A burst of edits causes one reload in this many milliseconds. */
const pause = 300;
const reconnectAfter = 2000;

/** @type {AbortController | undefined} */
let feed;
/** @type {Set<string>} */
const changed = new Set();
let pending = false;

async function catchUp() {
  const names = [...changed];
  changed.clear();
  try {
    await refresh();
    for (const name of names) layers.get(name)?.reload();
    if (selected && names.includes(selected.name)) await refreshTree();
  } catch (error) {
    notify(error);
  }
  pending = changed.size > 0;
  if (pending) setTimeout(catchUp, pause);
}

/** @param {Iterable<string>} names */
function markChanged(names) {
  for (const name of names) changed.add(name);
  if (!pending) setTimeout(catchUp, pause);
  pending = true;
}

/** Connects, or connects again with a new token. */
export async function followChanges() {
  const light = byId("live", HTMLElement);
  /** @param {boolean} on */
  const setLight = (on) => {
    light.textContent = on ? "live" : "offline";
    light.classList.toggle("on", on);
  };
  feed?.abort();
  const { signal } = (feed = new AbortController());
  const onOpen = () => {
    // Edits may have been missed.
    if (light.textContent === "offline") markChanged(layers.keys());
    setLight(true);
  };
  while (!signal.aborted) {
    await readChanges(signal, onOpen, ({ collection }) => markChanged(collection ? [collection] : layers.keys())).catch(() => {});
    if (!signal.aborted) setLight(false);
    await new Promise((resolve) => setTimeout(resolve, reconnectAfter));
  }
}
