// The selected feature.

import { read } from "../server/stored.js";
import { latestOnly } from "../ui/pace.js";
import { Problem } from "../ui/problem.js";
import { emit } from "./events.js";
import { activate, layers } from "./workspace.js";

/** @import { Stored } from "../server/stored.js" */

/** @type {Stored | undefined} */
export let selected;

const nextSignal = latestOnly();

/** @param {Stored | undefined} stored */
export function setSelected(stored) {
  nextSignal();
  selected = stored;
  emit("selection");
}

/**
 * Reads a feature, selects it, and makes its collection the active one.
 * @param {string} collection
 * @param {string} id
 */
export async function select(collection, id) {
  const signal = nextSignal();
  const version = await read(collection, id, { signal });
  if (!version) throw new Problem(`${collection} has no feature ${id}.`);
  await activate(layers.get(collection));
  signal.throwIfAborted();
  setSelected({ collection, id, version });
}

/**
 * Passes on what has been learnt of a feature, if that is the selected one.
 * @param {Stored} stored
 */
export function noteVersion({ collection, id, version }) {
  if (selected?.collection !== collection || selected.id !== id) return;
  selected.version = version;
  if (version) emit("version");
  else setSelected(undefined);
}
