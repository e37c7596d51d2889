// Everything that comes from data reaches the page through these, as text.

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} type
 * @returns {T}
 */
export function byId(id, type) {
  const element = document.getElementById(id);
  if (!(element instanceof type)) throw new Error(`the page has no #${id}`);
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {NoInfer<Partial<HTMLElementTagNameMap[Tag]>>} properties
 * @param {...(Node | string)} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/**
 * Replaces an element's children. The focus passes to the new control that has the old one's name.
 * @param {HTMLElement} parent
 * @param {Node[]} children
 */
export function refill(parent, children) {
  const focused = parent.contains(document.activeElement) ? document.activeElement?.getAttribute("name") : null;
  parent.replaceChildren(...children);
  if (!focused) return;
  const successor = parent.querySelector(`[name="${CSS.escape(focused)}"]`);
  if (successor instanceof HTMLElement) successor.focus({ preventScroll: true });
}

/** @typedef {[value: string, label: string]} Choice */

/**
 * Fills a list of choices, and keeps the one given if it is among them.
 * @param {HTMLSelectElement} select
 * @param {Choice[]} choices
 * @param {string} [chosen]
 */
export function setOptions(select, choices, chosen = select.value) {
  // Replacing the options would close the list under the user's hand.
  const present = [...select.options].map((option) => [option.value, option.textContent]);
  if (JSON.stringify(present) !== JSON.stringify(choices)) {
    select.replaceChildren(...choices.map(([value, label]) => new Option(label, value)));
  }
  select.selectedIndex = Math.max(choices.findIndex(([value]) => value === chosen), 0);
}

/**
 * @param {string[]} values
 * @returns {Choice[]}
 */
export function asChoices(values) {
  return values.map((value) => [value, value]);
}

/**
 * Runs an action in place of a form's own submission.
 * @param {HTMLFormElement} form
 * @param {(button: string) => unknown} action Gets the value of the button that was pressed.
 */
export function onSubmit(form, action) {
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    action(event.submitter instanceof HTMLButtonElement ? event.submitter.value : "");
  });
}

/**
 * @param {string} id A button's.
 * @param {() => unknown} action
 */
export function onClick(id, action) {
  byId(id, HTMLButtonElement).addEventListener("click", () => action());
}

/**
 * Reports whether a key is meant for a box or a dialog, and so is no shortcut.
 * @param {KeyboardEvent} event
 */
export function isTyping({ target }) {
  return target instanceof Element && Boolean(target.closest("input:not([type=checkbox]), textarea, dialog"));
}

/**
 * Returns a button that copies an element's text.
 * @param {HTMLElement} code
 */
export function copyButton(code) {
  const button = make("button", { type: "button", className: "copy" }, "Copy");
  button.addEventListener("click", async () => {
    getSelection()?.selectAllChildren(code);
    // Without HTTPS there is no clipboard, and the selection must do.
    await navigator.clipboard?.writeText(code.textContent ?? "");
    button.textContent = navigator.clipboard ? "Copied" : "Ctrl-C";
    setTimeout(() => (button.textContent = "Copy"), 1500);
  });
  return button;
}
