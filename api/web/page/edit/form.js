// The selected feature's properties.

import { on } from "../state/events.js";
import { selected } from "../state/selection.js";
import { layers } from "../state/workspace.js";
import { byId, onSubmit } from "../ui/dom.js";
import { checked, Field, saveProperty } from "./field.js";
import { holdSelectionWhile } from "./history.js";

const list = byId("properties", HTMLElement);
const newProperty = byId("new-property", HTMLFormElement);
const newFault = byId("new-fault", HTMLElement);

/** @type {Map<string, Field>} */
const fields = new Map();

/** Has a row for each of the collection's properties. Rows that are there stay, so that typing is not disturbed. */
function update() {
  if (!selected) return;
  const known = layers.get(selected.collection)?.fields.keys() ?? [];
  for (const name of [...known, ...(selected.version?.properties.keys() ?? [])]) {
    if (fields.has(name)) continue;
    const field = new Field(selected, name);
    fields.set(name, field);
    list.append(field.element);
  }
  for (const field of fields.values()) field.update();
}

function resetNewProperty() {
  newProperty.reset();
  newFault.textContent = "";
}

async function addProperty() {
  const nameBox = byId("new-name", HTMLInputElement);
  const name = nameBox.value.trim();
  if (!selected || !name) return;
  if (selected.version?.properties.has(name)) {
    newFault.textContent = `It has ${name} already; change that above.`;
    return;
  }
  const json = checked(selected, name, byId("new-value", HTMLInputElement).value, newFault);
  if (json === undefined) return;
  const saved = await saveProperty(selected, name, json);
  if (!saved) return;
  resetNewProperty();
  nameBox.focus();
}

function isEdited() {
  return [...fields.values()].some((field) => field.isEdited);
}

export function enableForm() {
  holdSelectionWhile(isEdited);
  addEventListener("beforeunload", (event) => isEdited() && event.preventDefault());
  onSubmit(newProperty, addProperty);
  on(["version", "fields"], update);
  on(["selection"], () => {
    for (const field of fields.values()) field.leave();
    fields.clear();
    list.replaceChildren();
    resetNewProperty();
    update();
  });
}
