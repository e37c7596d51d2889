// The table's cells, and how they follow the selection.

import { bringIntoView } from "../map/view.js";
import { parse } from "../server/json.js";
import { geometryOf } from "../server/stored.js";
import { on } from "../state/events.js";
import { select, selected } from "../state/selection.js";
import { active } from "../state/workspace.js";
import { byId, make, refill } from "../ui/dom.js";
import { asText, shortened } from "../ui/format.js";

const longestCell = 200;
const head = byId("columns", HTMLTableRowElement);
const body = byId("rows", HTMLTableSectionElement);

/** @type {GeoJSON.Feature[]} */
let page = [];
/** @type {(sort: string) => void} */
let onSort;

/**
 * A column sorts upward, then downward, then not at all.
 * @param {string} name
 * @param {boolean} sortable
 */
function heading(name, sortable) {
  const ascending = /^[-+]/.test(name) ? `+${name}` : name;
  const orders = [ascending, `-${name}`, ""];
  const at = orders.slice(0, 2).indexOf(active?.sort ?? "");
  if (!sortable) return make("th", { scope: "col" }, name);
  const button = make("button", { className: "plain", name: `sort ${name}` }, name);
  button.addEventListener("click", () => onSort(orders[at + 1]));
  return make("th", { scope: "col", ariaSort: ["ascending", "descending"][at] ?? null }, button);
}

/** @param {unknown} value */
function cell(value) {
  const text = shortened(asText(value), longestCell);
  return make("td", { title: text.length > 30 ? text : "" }, text);
}

/**
 * @param {string} id
 * @param {unknown[]} values
 */
function row(id, values) {
  const button = make("button", { className: "plain", name: `row ${id}`, ariaLabel: `Select ${id}`, tabIndex: -1 }, id);
  const element = make("tr", {}, make("th", { scope: "row" }, button), ...values.map(cell));
  element.dataset.id = id;
  return element;
}

/** Returns the selected feature, if it is of this collection. */
function selectedHere() {
  return selected?.collection === active?.name ? selected : undefined;
}

/** The selected feature comes first if it is on another page. */
function draw() {
  const names = [...(active?.fields.keys() ?? [])];
  const sortable = new Set(active?.listable());
  const idIsFree = !names.includes("id");
  refill(head, [heading(idIsFree ? "id" : "#", idIsFree), ...names.map((name) => heading(name, sortable.has(name)))]);

  const rows = page.map(({ id, properties }) => {
    const values = new Map(Object.entries(properties ?? {}));
    return row(String(id), names.map((name) => values.get(name)));
  });
  const chosen = selectedHere();
  let current = rows.find((each) => each.dataset.id === chosen?.id);
  if (chosen && !current) {
    current = row(chosen.id, names.map((name) => parse(chosen.version?.properties.get(name) ?? "null")));
    current.className = "pinned";
    rows.unshift(current);
  }
  if (current) current.ariaCurrent = "true";
  // Tab stops at one row, and the arrows go on from there.
  const stop = (current ?? rows.at(0))?.querySelector("button");
  if (stop) stop.tabIndex = 0;
  refill(body, rows);
}

/** @param {GeoJSON.Feature[]} features */
export function drawRows(features) {
  page = features;
  draw();
}

export function revealSelected() {
  body.querySelector("[aria-current] th")?.scrollIntoView({ block: "nearest" });
}

/** @param {Event} event */
function rowOf({ target }) {
  return target instanceof Element ? target.closest("tr") : null;
}

/** @param {MouseEvent} event */
async function onRowClick(event) {
  const id = rowOf(event)?.dataset.id;
  if (!active || id === undefined) return;
  await select(active.name, id);
  bringIntoView(geometryOf(selected?.version));
}

/** @param {KeyboardEvent} event */
function onRowKey(event) {
  if (event.key !== "ArrowDown" && event.key !== "ArrowUp") return;
  event.preventDefault();
  const from = rowOf(event);
  const to = event.key === "ArrowDown" ? from?.nextElementSibling : from?.previousElementSibling;
  to?.querySelector("button")?.focus();
}

/** @param {(sort: string) => void} sortBy */
export function enableRows(sortBy) {
  onSort = sortBy;
  body.addEventListener("click", onRowClick);
  body.addEventListener("keydown", onRowKey);
  on(["active"], () => drawRows([]));
  on(["version"], draw);
  on(["selection"], () => {
    draw();
    revealSelected();
  });
}
