import { make, onSubmit } from "./dom.js";

/**
 * Asks a question, and returns the label of the button that answered it, or "" if it was cancelled.
 * @param {string} title
 * @param {(Node | string)[]} content
 * @param {string[]} answers With something to type, the first is what Enter gives.
 * @param {string} [refusal] The label for cancelling, which must lose nothing.
 * @returns {Promise<string>}
 */
export function ask(title, content, answers, refusal = "Cancel") {
  const buttons = answers.map((label) => make("button", { value: label }, label));
  const cancel = make("button", { type: "button" }, refusal);
  const row = make("div", { className: "row" }, ...buttons, cancel);
  const form = make("form", {}, make("h2", {}, title), ...content, row);
  // With nothing to type, a stray Enter must not agree.
  cancel.autofocus = !form.querySelector("input");
  (cancel.autofocus ? cancel : buttons[0]).className = "primary";
  const dialog = make("dialog", { ariaLabel: title }, form);
  onSubmit(form, (label) => dialog.close(label));
  cancel.addEventListener("click", () => dialog.close());
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(dialog.returnValue);
    });
  });
}

/**
 * @param {string} label
 * @param {HTMLElement} control
 */
export function labelled(label, control) {
  return make("label", { className: "labelled" }, make("span", {}, label), control);
}
