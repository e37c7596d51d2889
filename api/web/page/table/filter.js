// The filter box. A filter takes effect once the server has found no fault in it.

import { getJSON, isRefusal } from "../server/request.js";
import { collectionPath } from "../server/urls.js";
import { quotedName } from "../state/cql.js";
import { emit, on } from "../state/events.js";
import { active } from "../state/workspace.js";
import { byId, make, onSubmit } from "../ui/dom.js";
import { afterPause, latestOnly } from "../ui/pace.js";

/** How many characters are shown on either side of a fault. */
const context = 40;

const input = byId("filter", HTMLInputElement);
const report = byId("filter-error", HTMLElement);
const nextSignal = latestOnly();

/** The active layer's filter when the box was last in step with it. */
let applied = "";

function clearFault() {
  report.hidden = true;
  input.ariaInvalid = null;
}

/**
 * Marks the word at which the message says that the filter is wrong, and returns where that starts.
 * @param {string} filter
 * @param {string} message
 */
function showFault(filter, message) {
  const [, place, cause = message] = /^the filter is wrong at character (\d+): (.*)$/s.exec(message) ?? [];
  // The server counts code points, from 1.
  const before = [...filter].slice(0, Number(place ?? 1) - 1).join("");
  const rest = filter.slice(before.length);
  const word = /^\S*/.exec(rest)?.[0] ?? "";
  const mark = make("mark", {}, word || " ");
  const excerpt = make("code", {}, before.slice(-context), mark, rest.slice(word.length, word.length + context));
  report.replaceChildren(...(place ? [excerpt] : []), cause);
  report.hidden = false;
  input.ariaInvalid = "true";
  return before.length;
}

/**
 * Returns what is wrong with a filter, or "".
 * @param {string} collection
 * @param {string} filter
 */
async function faultOf(collection, filter) {
  const signal = nextSignal();
  if (!filter.trim()) return "";
  if (filter.trim().startsWith("{")) return "write the filter as CQL2 text, not JSON";
  try {
    // In a box of no size, the filter is compiled but hardly run.
    const query = { filter, bbox: "0,0,0,0", limit: 1 };
    await getJSON({ path: collectionPath(collection, "items"), query, signal, quiet: true });
    return "";
  } catch (error) {
    if (!isRefusal(error, 400, 413)) throw error;
    return error.message;
  }
}

/** @param {boolean} pointOut Whether to put the caret at a fault. */
async function apply(pointOut) {
  const layer = active;
  const filter = input.value;
  if (!layer) return;
  const fault = await faultOf(layer.name, filter);
  if (layer !== active || filter !== input.value) return;
  if (fault) {
    const at = showFault(filter, fault);
    if (pointOut) input.setSelectionRange(at, at);
    return;
  }
  clearFault();
  if (layer.filter === filter.trim()) return;
  applied = filter.trim();
  layer.filter = applied;
  emit("condition", [layer.name]);
}

function example() {
  const name = active?.numbers().at(0);
  if (!name) return "name LIKE 'A%'";
  return `${/^[a-z_][\w:]*$/i.test(name) ? name : quotedName(name)} > 100`;
}

function draw() {
  applied = active?.filter ?? "";
  input.value = applied;
  input.placeholder = `Filter, such as ${example()}`;
  clearFault();
  // One that came in a link has not been checked.
  if (applied) apply(false);
}

export function enableFilter() {
  input.addEventListener("input", afterPause(500, () => apply(false)));
  onSubmit(byId("filter-form", HTMLFormElement), () => apply(true));
  on(["active"], draw);
  on(["condition"], () => active && active.filter !== applied && draw());
}
