// What a join and a dissolve share: a choice of aggregates, and a result that can be saved or downloaded.

import { askForName } from "../edit/settings.js";
import { download } from "../files/download.js";
import { getJSON } from "../server/request.js";
import { bringForward } from "../state/workspace.js";
import { asChoices } from "../ui/dom.js";
import { counted } from "../ui/format.js";

/** @import { Call } from "../server/request.js" */

/**
 * @param {import("../state/layer.js").Layer | undefined} layer Whose values are summed up.
 * @returns {import("../ui/dom.js").Choice[]}
 */
export function aggregatesOf(layer) {
  const kinds = ["sum", "mean", "min", "max"];
  const calls = (layer?.numbers() ?? []).flatMap((name) => kinds.map((kind) => `${kind}(${name})`));
  return [["", "count"], ...asChoices(calls)];
}

/**
 * Saves the answer to a call as a collection.
 * @param {Call} call
 * @param {string} suggestion Its name.
 * @param {HTMLElement} status
 */
async function saveAs({ path, query }, suggestion, status) {
  const into = await askForName("Save as a collection", suggestion);
  if (!into) return;
  status.textContent = "Working…";
  try {
    const { count } = await getJSON({ method: "POST", path, query: { ...query, into } });
    await bringForward(into);
    status.textContent = `Saved ${counted(count, "feature")} as ${into}.`;
  } catch (error) {
    status.textContent = "";
    throw error;
  }
}

/**
 * Does what a form's Save or Download button asks.
 * @param {HTMLFormElement} form It has a list of formats, and an output.
 * @param {string} button
 * @param {Call} call
 * @param {string} name
 */
export function deliver(form, button, call, name) {
  const format = form.querySelector("select.formats");
  const status = form.querySelector("output");
  if (!(format instanceof HTMLSelectElement) || !status) throw new Error(`#${form.id} is incomplete`);
  return button === "save" ? saveAs(call, name, status) : download(call, name, format.value);
}
