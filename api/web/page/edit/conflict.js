// What the user is shown when a feature has changed under an edit.

import { outline } from "../map/outline.js";
import { geometryOf } from "../server/stored.js";
import { ask } from "../ui/dialog.js";
import { make } from "../ui/dom.js";
import { shortened } from "../ui/format.js";
import { shownAs } from "./values.js";

/** @import { Content, Stored } from "../server/stored.js" */

/**
 * @param {string} name
 * @param {(Node | string)[]} values
 */
function row(name, values) {
  return make("tr", {}, make("th", { scope: "row" }, name), ...values.map((value) => make("td", {}, value)));
}

/**
 * Returns a table of what differs among the versions.
 * @param {(Content | null)[]} versions As it was, theirs and mine.
 */
function differences(versions) {
  const present = versions.flatMap((version) => version ?? []);
  const differ = (/** @type {(content: Content) => unknown} */ part) => new Set(present.map(part)).size > 1;
  const rows = [];
  if (present.length < versions.length) rows.push(row("Exists", versions.map((version) => (version ? "yes" : "no"))));
  if (differ((content) => content.geometry)) {
    const geometries = versions.map(geometryOf);
    rows.push(row("Geometry", geometries.map((geometry) => outline(geometry, geometries))));
  }
  for (const name of new Set(present.flatMap((content) => [...content.properties.keys()]))) {
    if (!differ((content) => content.properties.get(name))) continue;
    rows.push(row(name, versions.map((version) => shortened(shownAs(version?.properties.get(name)), 200))));
  }
  const headings = ["", "You saw", "Theirs", "With yours"].map((text) => make("th", { scope: "col" }, text));
  return make("table", { className: "conflict" }, make("tr", {}, ...headings), ...rows);
}

/**
 * Reports whether the user wants the edit saved all the same.
 * @param {Stored} theirs
 * @param {Content | null} seen
 * @param {Content | null} mine What saving would leave.
 */
export async function askAboutConflict({ collection, id, version }, seen, mine) {
  const what = `Someone else has ${version ? "changed" : "deleted"} ${collection}/${id}, so your edit was not saved.`;
  const content = [make("p", {}, what), differences([seen, version, mine])];
  const answer = await ask("Conflict", content, ["Save mine"], "Keep theirs");
  return Boolean(answer);
}
