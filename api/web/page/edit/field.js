// One property in the form. It is saved as soon as its box is left.

import { layers } from "../state/workspace.js";
import { make } from "../ui/dom.js";
import { shortened } from "../ui/format.js";
import { notify } from "../ui/notices.js";
import { Problem } from "../ui/problem.js";
import { refreshSelection, save, untilSaved } from "./history.js";
import { jsonOf, shownAs } from "./values.js";

/** @import { Stored } from "../server/stored.js" */

/**
 * @param {Stored} stored
 * @param {string} name
 * @param {string | undefined} json Undefined removes the property.
 */
export function saveProperty(stored, name, json) {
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
export function checked(stored, name, text, fault) {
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
export class Field {
  /** What the box held when it was last in step with the feature. */
  #shown = "";
  /** The text that is on its way to the server. */
  #sent = /** @type {string | undefined} */ (undefined);
  /** @type {Promise<void> | undefined} */
  #sending;
  #left = false;
  /** A text area, since an input would drop a value's line breaks. */
  #box = make("textarea", { rows: 1, spellcheck: false });
  #fault = make("span", { className: "failed", role: "alert" });
  #remove = make("button", { type: "button", className: "plain writes" }, "×");

  /**
   * @param {Stored} stored
   * @param {string} name
   */
  constructor(stored, name) {
    this.stored = stored;
    this.name = name;
    this.#box.ariaLabel = name;
    this.#box.readOnly = document.body.classList.contains("read-only");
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

  /** The row is about to go. What is still in its box is saved, or else reported. */
  async leave() {
    const text = this.#box.value;
    const { stored, name } = this;
    this.#left = true;
    await this.#sending?.catch(() => {});
    if (!this.isEdited) return;
    const what = `${name} of ${stored.collection} / ${stored.id}`;
    const json = checked(stored, name, text, this.#fault);
    if (json === undefined) notify(`"${shortened(text, 80)}" was not saved as ${what}. ${this.#fault.textContent}`);
    else await untilSaved(`The ${what}`, () => saveProperty(stored, name, json));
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
    if (text === this.#sent || this.#left) return;
    const json = checked(this.stored, this.name, text, this.#fault);
    this.#box.ariaInvalid = json === undefined ? "true" : null;
    if (json === undefined) return;
    this.#sent = text;
    this.#sending = saveProperty(this.stored, this.name, json).then(() => {
      this.#shown = text;
      this.update();
    });
    try {
      await this.#sending;
    } catch (error) {
      this.#fault.textContent = "Not saved. Press Enter to try again.";
      throw error;
    } finally {
      this.#sent = undefined;
    }
  }
}
