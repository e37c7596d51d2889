// The table of the active collection's attributes, a page at a time.

import { map } from "../map/map.js";
import { bboxOf } from "../map/view.js";
import { getJSON, isRefusal } from "../server/request.js";
import { collectionPath } from "../server/urls.js";
import { emit, on } from "../state/events.js";
import { active } from "../state/workspace.js";
import { byId, onClick } from "../ui/dom.js";
import { counted } from "../ui/format.js";
import { coalesced, latestOnly } from "../ui/pace.js";
import { panels } from "../ui/tabs.js";
import { drawRows, enableRows, revealSelected } from "./rows.js";

/** @typedef {{features: GeoJSON.Feature[], numberMatched?: number, links: {rel: string, href: string}[]}} Page */

const pageSize = 50;
const inView = byId("in-view", HTMLInputElement);
const range = byId("range", HTMLElement);
const nextSignal = latestOnly();

/** @type {string[]} The cursor of each page after the first, up to the present one. */
let cursors = [];
let nextCursor = "";

/** @param {Page} page */
function describe({ features, numberMatched }) {
  const first = cursors.length * pageSize + 1;
  if (!features.length) return cursors.length ? "No more" : "No features";
  if (first === 1 && !nextCursor) return counted(features.length, "feature");
  const rows = `${first.toLocaleString()}–${(first + features.length - 1).toLocaleString()}`;
  return numberMatched === undefined ? rows : `${rows} of ${numberMatched.toLocaleString()}`;
}

/** @param {Page} page */
function show(page) {
  const next = page.links.find((link) => link.rel === "next");
  nextCursor = next ? (new URL(next.href).searchParams.get("cursor") ?? "") : "";
  range.textContent = describe(page);
  // A button that is disabled would drop the focus.
  byId("previous-page", HTMLElement).ariaDisabled = String(!cursors.length);
  byId("next-page", HTMLElement).ariaDisabled = String(!nextCursor);
  drawRows(page.features);
}

/**
 * Ids mostly follow the order of the file. For more features than this, sorting them is not worth the wait.
 * @param {import("../state/layer.js").Layer} layer
 */
function firstOrder({ description, fields }) {
  return description.count <= 2_000_000 && !fields.has("id") ? "id" : undefined;
}

/** @param {boolean} quiet */
async function load(quiet) {
  const signal = nextSignal();
  nextCursor = "";
  if (!active || active.description.problem) return show({ features: [], links: [] });
  if (!active.fields.has(active.sort.replace(/^[-+]/, "")) && !/^[-+]?id$/.test(active.sort)) active.sort = "";
  const query = {
    filter: active.condition,
    bbox: inView.checked ? bboxOf(map.getBounds()) : undefined,
    sortby: active.sort || firstOrder(active),
    limit: pageSize,
    cursor: cursors.at(-1),
    [active.fields.has("geometry") ? "plat:geometry" : "geometry"]: "none",
  };
  const table = byId("rows", HTMLElement);
  table.ariaBusy = "true";
  try {
    show(await getJSON({ path: collectionPath(active.name, "items"), query, signal, quiet }));
  } catch (error) {
    if (signal.aborted) throw error;
    show({ features: [], links: [] });
    range.textContent = "Not loaded";
    throw error;
  } finally {
    if (!signal.aborted) table.ariaBusy = "false";
  }
}

/**
 * @param {string[]} path The cursors that lead to the page.
 * @param {boolean} [quiet]
 */
async function turnTo(path, quiet = false) {
  cursors = path;
  await load(quiet);
  byId("scroller", HTMLElement).scrollTop = 0;
  revealSelected();
}

/** A cursor does not outlive the import that it was made in. */
async function loadAgain() {
  try {
    await load(true);
  } catch (error) {
    if (!cursors.length || !isRefusal(error, 400)) throw error;
    await turnTo([], true);
  }
}

/** @param {string} sort */
function sortBy(sort) {
  if (!active) return;
  active.sort = sort;
  emit("condition", [active.name]);
}

function toggle() {
  const open = document.body.classList.toggle("table-open");
  byId("table-toggle", HTMLElement).ariaExpanded = String(open);
  revealSelected();
}

export function enableTable() {
  enableRows(sortBy);
  const reload = coalesced(loadAgain);
  on(["active"], () => turnTo([], true));
  on(["condition"], (names) => active && names.includes(active.name) && turnTo([]));
  on(["data"], (names) => active && names.includes(active.name) && reload());
  inView.addEventListener("change", () => turnTo([]));
  map.on("moveend", () => inView.checked && turnTo([], true));
  onClick("previous-page", () => cursors.length && turnTo(cursors.slice(0, -1)));
  onClick("next-page", () => nextCursor && turnTo([...cursors, nextCursor]));
  onClick("table-toggle", toggle);
  panels.addEventListener("change", revealSelected);
}
