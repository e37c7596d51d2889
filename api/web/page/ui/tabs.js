// Rows of buttons, each of which shows one panel.

import { byId } from "./dom.js";

/** The buttons in a row name their panels in aria-controls. */
class Tabs extends EventTarget {
  current = "";

  /** @param {string} id The row's. */
  constructor(id) {
    super();
    this.buttons = [...byId(id, HTMLElement).querySelectorAll("button")];
    for (const button of this.buttons) button.addEventListener("click", () => this.open(panelOf(button)));
    this.open(panelOf(this.buttons[0]));
  }

  /** @param {string} panel */
  open(panel) {
    if (panel === this.current) return;
    this.current = panel;
    for (const button of this.buttons) {
      const chosen = panelOf(button) === panel;
      button.ariaPressed = String(chosen);
      byId(panelOf(button), HTMLElement).classList.toggle("open", chosen);
    }
    this.dispatchEvent(new Event("change"));
  }
}

/** @param {HTMLButtonElement} button */
function panelOf(button) {
  return button.getAttribute("aria-controls") ?? "";
}

export const panels = new Tabs("panels");
export const tools = new Tabs("tools");

/**
 * Returns whether an analysis tool is in use.
 * @param {string} tool
 */
export function inUse(tool) {
  return panels.current === "analysis" && tools.current === tool;
}

/** @param {() => void} listener */
export function onToolChange(listener) {
  panels.addEventListener("change", listener);
  tools.addEventListener("change", listener);
}
