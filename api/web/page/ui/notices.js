// Errors and warnings, which stay over the map until they are dismissed.

import { byId, make } from "./dom.js";
import { Problem, wasCancelled } from "./problem.js";

const mostShown = 3;
const list = byId("notices", HTMLElement);

/** @param {string} message */
function noticeOf(message) {
  return [...list.children].find((notice) => notice.firstChild?.textContent === message);
}

/**
 * @param {string} message
 * @param {"error" | "warning"} [kind]
 */
export function notify(message, kind = "error") {
  if (noticeOf(message)) return;
  const dismiss = make("button", { className: "plain", ariaLabel: "Dismiss" }, "×");
  const notice = make("div", { className: `notice ${kind}`, role: "alert" }, make("p", {}, message), dismiss);
  dismiss.addEventListener("click", () => notice.remove());
  list.append(notice);
  if (list.children.length > mostShown) list.firstElementChild?.remove();
}

/**
 * Takes away a notice whose cause has passed.
 * @param {string} message
 */
export function withdraw(message) {
  noticeOf(message)?.remove();
}

/** Shows whatever an action fails with, so that no action need catch what it cannot mend. */
export function enableNotices() {
  addEventListener("unhandledrejection", (event) => {
    const { reason } = event;
    if (wasCancelled(reason) || reason instanceof Problem) event.preventDefault();
    if (!wasCancelled(reason)) notify(reason instanceof Error ? reason.message : String(reason));
  });
  addEventListener("keydown", ({ key }) => {
    if (key === "Escape") list.replaceChildren();
  });
}
