// The Undo and Redo buttons, and their keys. Within a drawing that is not finished, they go by vertices.

import { on } from "../state/events.js";
import { byId, isTyping, onClick } from "../ui/dom.js";
import { history } from "./history.js";
import { isDrawing, pen } from "./pen.js";

function steps() {
  return isDrawing() ? pen : history;
}

function draw() {
  // A button that is disabled would drop the focus.
  byId("undo", HTMLElement).ariaDisabled = String(!steps().canUndo());
  byId("redo", HTMLElement).ariaDisabled = String(!steps().canRedo());
}

/** @param {KeyboardEvent} event */
function onKey(event) {
  if (isTyping(event) || (!event.ctrlKey && !event.metaKey)) return;
  const key = event.key.toLowerCase();
  if (key !== "z" && key !== "y") return;
  event.preventDefault();
  if (key === "y" || event.shiftKey) steps().redo();
  else steps().undo();
}

export function enableUndo() {
  onClick("undo", () => steps().undo());
  onClick("redo", () => steps().redo());
  addEventListener("keydown", onKey);
  on(["history"], draw);
  // Terra Draw tells of a change before its own state has caught up.
  pen.on("change", () => setTimeout(draw));
}
