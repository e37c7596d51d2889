// Making, retitling and dropping collections.

import { send } from "../server/request.js";
import { collectionPath } from "../server/urls.js";
import { active, bringForward, layers, refresh } from "../state/workspace.js";
import { ask, labelled } from "../ui/dialog.js";
import { make, onClick } from "../ui/dom.js";
import { counted } from "../ui/format.js";

/**
 * Returns a name that a collection can have.
 * @param {string} text
 */
export function asCollectionName(text) {
  const name = text.replace(/[^\p{L}\p{M}\p{N}_.-]+/gu, "_").replace(/^[._]+|_$/g, "");
  // The server takes 128 bytes, which leaves room for a number after these.
  const { read } = new TextEncoder().encodeInto(name, new Uint8Array(120));
  return name.slice(0, read) || "untitled";
}

/**
 * Returns the name, or the name with a number if that is taken.
 * @param {string} name
 */
export function freeName(name) {
  let free = name;
  for (let number = 2; layers.has(free); number++) free = `${name}-${number}`;
  return free;
}

/**
 * Asks for the name of a collection to write, and asks again before one is replaced. It returns "" if cancelled.
 * @param {string} title
 * @param {string} suggestion
 */
export async function askForName(title, suggestion) {
  const input = make("input", { value: freeName(asCollectionName(suggestion)), required: true });
  input.addEventListener("focus", () => input.select());
  const answer = await ask(title, [labelled("Name", input)], ["Save"]);
  if (!answer) return "";
  const name = asCollectionName(input.value);
  await refresh([]);
  const taken = layers.get(name)?.description;
  if (!taken) return name;
  const warning = make("p", {}, `${name} has ${counted(taken.count, "feature")}. Replacing them cannot be undone.`);
  const replace = await ask("Replace the collection?", [warning], ["Replace"]);
  return replace ? name : "";
}

export async function createCollection() {
  const name = await askForName("New collection", "drawing");
  if (!name) return;
  const body = '{"type":"FeatureCollection","features":[]}';
  await send({ method: "PUT", path: collectionPath(name, "items"), body });
  await bringForward(name);
}

async function retitle() {
  if (!active) return;
  const { name, description } = active;
  const title = make("input", { value: description.title });
  const attribution = make("input", { value: description.attribution ?? "" });
  const boxes = [labelled("Title", title), labelled("Attribution", attribution)];
  const answer = await ask(`Retitle ${name}`, boxes, ["Save"]);
  if (!answer) return;
  // A collection has no version, so only what was changed here is sent.
  const patch = {
    title: title.value === description.title ? undefined : title.value,
    attribution: attribution.value === (description.attribution ?? "") ? undefined : attribution.value,
  };
  await send({ method: "PATCH", path: collectionPath(name), body: JSON.stringify(patch) });
  await refresh([]);
}

async function drop() {
  if (!active) return;
  const { name, description } = active;
  const warning = `This deletes ${counted(description.count, "feature")} from the server, and cannot be undone.`;
  const answer = await ask(`Drop ${description.title}?`, [make("p", {}, warning)], ["Drop"]);
  if (!answer) return;
  await send({ method: "DELETE", path: collectionPath(name) });
  await refresh([name]);
}

export function enableSettings() {
  onClick("new-collection", createCollection);
  onClick("retitle", retitle);
  onClick("drop-collection", drop);
}
