// The selected feature's properties. Each is saved as soon as its box is left.

import { on } from "../state/events.js";
import { selected } from "../state/selection.js";
import { layers } from "../state/workspace.js";
import { byId, make, onSubmit } from "../ui/dom.js";
import { Problem } from "../ui/problem.js";
import { holdSelectionWhile, refreshSelection, save } from "./history.js";
import { jsonOf, shownAs } from "./values.js";

/** @import { Stored } from "../server/stored.js" */

const list = byId("properties", HTMLElement);

/** @type {Map<string, Field>} */
const fields = new Map();

/**
 * @param {Stored} stored
 * @param {string} name
 * @param {string | undefined} json Undefined removes the property.
 */
function saveProperty(stored, name, json) {
  return save(stored, (present) => {
    if (!present) return null;
    const properties = new Map(present.properties);
    if (json === undefined) properties.delete(name);
    else properties.set(name, json);
    return { ...present, properties };
  });
}

/**
 * Returns undefined, and says why beside the box, if the text will not do.
 * @param {Stored} stored
 * @param {string} name
 * @param {string} text
 * @param {HTMLElement} fault
 */
function checked(stored, name, text, fault) {
  fault.textContent = "";
  try {
    return jsonOf(text, layers.get(stored.collection)?.fields.get(name) ?? []);
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    fault.textContent = error.message;
    return undefined;
  }
}

/** One property's row. */
class Field {
  /** What the box held when it was last in step with the feature. */
  #shown = "";
  /** The text that is on its way to the server. */
  #sent = /** @type {string | undefined} */ (undefined);
  /** A text area, since an input would drop a value's line breaks. */
  #box = make("textarea", { rows: 1, spellcheck: false });
  #fault = make("span", { className: "failed", role: "alert" });
  #remove = make("button", { type: "button", className: "plain" }, "×");

  /**
   * @param {Stored} stored
   * @param {string} name
   */
  constructor(stored, name) {
    this.stored = stored;
    this.name = name;
    this.#box.ariaLabel = name;
    this.#remove.ariaLabel = `Remove ${name}`;
    this.element = make("li", {}, make("span", { className: "label" }, name), this.#box, this.#remove, this.#fault);
    this.#box.addEventListener("blur", () => this.#save());
    this.#box.addEventListener("keydown", (event) => this.#onKey(event));
    this.#remove.addEventListener("click", () => {
      this.#box.focus();
      saveProperty(stored, name, undefined);
    });
  }

  get isEdited() {
    return this.#box.value !== this.#shown;
  }

  /** Shows the feature's value, unless the user has typed another. */
  update() {
    const json = this.stored.version?.properties.get(this.name);
    this.#remove.hidden = json === undefined;
    if (this.isEdited) return;
    const text = shownAs(json);
    if (this.#box.value !== text) this.#box.value = text;
    this.#shown = this.#box.value;
  }

  #revert() {
    this.#shown = this.#box.value;
    this.#fault.textContent = "";
    this.#box.ariaInvalid = null;
    this.update();
  }

  /** @param {KeyboardEvent} event */
  #onKey(event) {
    if (event.key === "Escape") {
      this.#revert();
      refreshSelection();
    }
    if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
    event.preventDefault();
    this.#save();
  }

  /** If the server cannot be reached, the text stays in the box to be tried again. */
  async #save() {
    const text = this.#box.value;
    if (!this.isEdited) return this.#revert();
    if (text === this.#sent) return;
    const json = checked(this.stored, this.name, text, this.#fault);
    this.#box.ariaInvalid = json === undefined ? "true" : null;
    if (json === undefined) return;
    this.#sent = text;
    try {
      await saveProperty(this.stored, this.name, json);
      this.#shown = text;
      this.update();
    } catch (error) {
      this.#fault.textContent = "Not saved. Press Enter to try again.";
      throw error;
    } finally {
      this.#sent = undefined;
    }
  }
}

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

async function addProperty() {
  const name = byId("new-name", HTMLInputElement);
  const value = byId("new-value", HTMLInputElement);
  if (!selected) return;
  const json = checked(selected, name.value, value.value, byId("new-fault", HTMLElement));
  if (json === undefined) return;
  const saved = await saveProperty(selected, name.value, json);
  if (!saved) return;
  name.form?.reset();
  name.focus();
}

export function enableForm() {
  holdSelectionWhile(() => [...fields.values()].some((field) => field.isEdited));
  onSubmit(byId("new-property", HTMLFormElement), addProperty);
  on(["version", "fields"], update);
  on(["selection"], () => {
    fields.clear();
    list.replaceChildren();
    update();
  });
}
