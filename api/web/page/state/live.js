// Follows the change feed, so that edits show as they happen.

import { readChanges } from "../server/changes.js";
import { noConnection } from "../server/request.js";
import { byId } from "../ui/dom.js";
import { withdraw } from "../ui/notices.js";
import { coalesced, latestOnly, sleep } from "../ui/pace.js";
import { layers, refresh } from "./workspace.js";

/** A burst of edits causes one reload in this many milliseconds. */
const pause = 150;
const reconnectAfter = 2000;

const light = byId("live", HTMLElement);
const nextSignal = latestOnly();

/** @type {Set<string>} */
const changed = new Set();

const catchUp = coalesced(async () => {
  await sleep(pause);
  const names = [...changed];
  changed.clear();
  await refresh(names);
});

/**
 * The page reports its own writes too, since a proxy may hold the feed back.
 * @param {Iterable<string>} names
 */
export function markChanged(names) {
  for (const name of names) changed.add(name);
  catchUp();
}

/** @param {boolean} on */
function setLight(on) {
  light.textContent = on ? "live" : "offline";
  light.classList.toggle("on", on);
}

function onOpen() {
  // Requests may have failed meanwhile.
  if (light.textContent === "offline") markChanged(layers.keys());
  setLight(true);
  withdraw(noConnection);
}

/** @param {import("../server/changes.js").Change} change */
function onChange({ collection }) {
  markChanged(collection ? [collection] : layers.keys());
}

/** Connects, or connects again. A hidden tab lets go, since all of a browser's tabs share six connections. */
export async function followChanges() {
  const signal = nextSignal();
  document.addEventListener("visibilitychange", followChanges, { signal });
  if (document.hidden) return;
  while (!signal.aborted) {
    // However it ends, the light says so.
    await readChanges(signal, onOpen, onChange).catch(() => {});
    if (!signal.aborted) setLight(false);
    await sleep(reconnectAfter);
  }
}
