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
 * Fills a list of choices, and keeps the one given if it is among them.
 * @param {HTMLSelectElement} select
 * @param {[value: string, label: string][]} options
 * @param {string} chosen
 */
export function setOptions(select, options, chosen) {
  select.replaceChildren(...options.map(([value, label]) => new Option(label, value, false, value === chosen)));
}

/** @param {unknown} value */
export function asText(value) {
  return typeof value === "object" ? JSON.stringify(value) : String(value);
}

/**
 * @param {number} count
 * @param {string} noun
 */
export function counted(count, noun) {
  return `${count.toLocaleString()} ${noun}${count === 1 ? "" : "s"}`;
}

/**
 * Shows an error at the top of the panel, or with null takes it away.
 * @param {unknown} error
 */
export function notify(error) {
  if (error instanceof DOMException && error.name === "AbortError") return;
  const notice = byId("notice", HTMLElement);
  notice.hidden = error === null;
  notice.textContent = error instanceof Error ? error.message : String(error);
}

/** Makes each Copy button copy the text beside it. */
export function enableCopying() {
  for (const button of document.querySelectorAll(".copy")) {
    button.addEventListener("click", async () => {
      const code = button.previousElementSibling;
      if (!code) return;
      getSelection()?.selectAllChildren(code);
      // Without HTTPS there is no clipboard, and the selection must do.
      await navigator.clipboard?.writeText(code.textContent ?? "");
      button.textContent = navigator.clipboard ? "Copied" : "Ctrl-C";
      setTimeout(() => (button.textContent = "Copy"), 1500);
    });
  }
}
