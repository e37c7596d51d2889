// Saving edits, one at a time, and taking them back.

import { isRefusal } from "../server/request.js";
import { create, read, write } from "../server/stored.js";
import { emit, on } from "../state/events.js";
import { markChanged } from "../state/live.js";
import { noteVersion, selected, setSelected } from "../state/selection.js";
import { activate, layers } from "../state/workspace.js";
import { ask } from "../ui/dialog.js";
import { byId, make } from "../ui/dom.js";
import { coalesced } from "../ui/pace.js";
import { Problem } from "../ui/problem.js";
import { askAboutConflict } from "./conflict.js";

/** @import { Content, Stored, Version } from "../server/stored.js" */

/**
 * An edit is a function, so that after a conflict it can be made again on another's version.
 * @typedef {(present: Content | null) => Content | null} Edit
 */

/**
 * @typedef {object} Step A saved edit.
 * @property {Stored} after
 * @property {Version | null} before
 */

const mostSteps = 100;

/** @type {Step[]} */
const done = [];
/** @type {Step[]} */
const undone = [];

/** @type {Promise<unknown>} */
let queue = Promise.resolve();
let unsaved = 0;

/**
 * Runs a task after all earlier ones, so that each write names the version that the one before it left.
 * @template T
 * @param {() => Promise<T>} task
 */
function inTurn(task) {
  const result = queue.then(task);
  queue = result.catch(() => {});
  return result;
}

/**
 * Runs a write in turn, and says how it went.
 * @param {() => Promise<boolean>} task Reports whether it saved anything.
 */
async function saving(task) {
  const status = byId("saved", HTMLElement);
  status.textContent = "Saving…";
  unsaved++;
  let saved = false;
  try {
    saved = await inTurn(task);
    return saved;
  } finally {
    unsaved--;
    if (!unsaved) status.textContent = saved ? "Saved" : "Not saved";
    emit("history");
  }
}

/**
 * Returns null if there was a conflict, and the user kept the other's version.
 * @param {Stored} stored It is brought up to date.
 * @param {Edit} edit
 * @returns {Promise<Step | null>}
 */
async function writeOrAsk(stored, edit) {
  let mine = edit(stored.version);
  for (;;) {
    const before = stored.version;
    try {
      stored.version = await write(stored, mine);
      markChanged([stored.collection]);
      return { before, after: { ...stored } };
    } catch (error) {
      if (!isRefusal(error, 404, 412)) throw error;
      const theirs = await read(stored.collection, stored.id, { quiet: true });
      // With neither, it is the collection that has gone.
      if (!theirs && !before) throw error;
      stored.version = theirs;
    }
    if (!stored.version && !mine) return { before: null, after: { ...stored } };
    mine = edit(stored.version ?? before);
    const insisted = await askAboutConflict(stored, before, mine);
    if (!insisted) return null;
  }
}

/**
 * @param {Step[]} steps
 * @param {Step} step
 */
function record(steps, step) {
  if (step.before?.tag !== step.after.version?.tag) steps.push(step);
  if (steps.length > mostSteps) steps.shift();
}

/**
 * A new edit ends the chance to redo.
 * @param {Step} step
 */
function recordEdit(step) {
  record(done, step);
  undone.length = 0;
}

/**
 * Reports whether the edit was saved.
 * @param {Stored} stored
 * @param {Edit} edit
 */
export function save(stored, edit) {
  return saving(async () => {
    const step = await writeOrAsk(stored, edit);
    if (step) recordEdit(step);
    noteVersion(stored);
    return Boolean(step);
  });
}

/**
 * Adds a feature, and selects it.
 * @param {string} collection
 * @param {GeoJSON.Geometry} geometry
 */
export function add(collection, geometry) {
  return saving(async () => {
    const stored = await create(collection, { geometry: JSON.stringify(geometry), properties: new Map() });
    markChanged([collection]);
    recordEdit({ before: null, after: { ...stored } });
    setSelected(stored);
    return true;
  });
}

/**
 * Saves something that is nowhere else on the page, and so is not given up without asking.
 * @param {string} what
 * @param {() => Promise<unknown>} attempt
 */
export async function untilSaved(what, attempt) {
  for (;;) {
    try {
      await attempt();
      return;
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      const discard = await ask(`${what} is not saved`, [make("p", {}, error.message)], ["Discard it"], "Try again");
      if (discard) return;
    }
  }
}

/**
 * Returns the edit that takes a step back. On another's version, it leaves what the step did not change.
 * @param {Step} step
 * @returns {Edit}
 */
function inverseOf({ before, after: { version: after } }) {
  return (present) => {
    if (!before || !after || !present || present === after) return before;
    const properties = new Map(present.properties);
    for (const name of after.properties.keys()) {
      if (!before.properties.has(name)) properties.delete(name);
    }
    for (const [name, json] of before.properties) {
      if (after.properties.get(name) !== json) properties.set(name, json);
    }
    const { geometry } = before.geometry === after.geometry ? present : before;
    return { ...present, properties, geometry };
  };
}

/**
 * Reverses the last of some steps. A version follows from a feature's content, so the steps before it hold again.
 * @param {Step[]} from
 * @param {Step[]} to
 */
function reverse(from, to) {
  if (!from.length && !unsaved) return undefined;
  return saving(async () => {
    const last = from.at(-1);
    if (!last) return false;
    const stored = { ...last.after };
    const step = await writeOrAsk(stored, inverseOf(last));
    from.pop();
    if (step) record(to, step);
    noteVersion(stored);
    // What has changed may be out of view, so it is shown in the form and the table.
    const elsewhere = selected?.collection !== stored.collection || selected.id !== stored.id;
    if (elsewhere && stored.version && !isHeld()) {
      await activate(layers.get(stored.collection));
      setSelected(stored);
    }
    return Boolean(step);
  });
}

export const history = {
  undo: () => reverse(done, undone),
  redo: () => reverse(undone, done),
  canUndo: () => done.length > 0,
  canRedo: () => undone.length > 0,
};

/** @type {(() => boolean)[]} */
const holds = [];

/**
 * While an edit is under way, the selected feature keeps the version that it began from. Another's write is then
 * a conflict, rather than the base of an edit that never saw it.
 * @param {() => boolean} isUnderWay
 */
export function holdSelectionWhile(isUnderWay) {
  holds.push(isUnderWay);
}

function isHeld() {
  return holds.some((isUnderWay) => isUnderWay());
}

/** Reads the selected feature again, unless it is held. */
export const refreshSelection = coalesced(() => inTurn(async () => {
  const stored = selected;
  if (!stored) return;
  const version = await read(stored.collection, stored.id, { quiet: true });
  const held = unsaved > 0 || isHeld();
  if (!held && version?.tag !== stored.version?.tag) noteVersion({ ...stored, version });
}));

/** A dropped collection's edits cannot be taken back. */
function forgetDropped() {
  for (const steps of [done, undone]) {
    steps.splice(0, Infinity, ...steps.filter((step) => layers.has(step.after.collection)));
  }
  emit("history");
}

export function enableHistory() {
  on(["data"], forgetDropped);
  on(["data"], (names) => selected && names.includes(selected.collection) && refreshSelection());
  addEventListener("beforeunload", (event) => unsaved && event.preventDefault());
}
