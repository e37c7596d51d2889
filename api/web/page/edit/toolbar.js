// The drawing tools over the map, of which at most one is in use.

import { map } from "../map/map.js";
import { show } from "../map/overlays.js";
import { addGesture, byTouch } from "../map/pointer.js";
import { bringIntoView, reachesView } from "../map/view.js";
import { geometryOf } from "../server/stored.js";
import { emit, on } from "../state/events.js";
import { selected } from "../state/selection.js";
import { active } from "../state/workspace.js";
import { byId, isTyping, onClick } from "../ui/dom.js";
import { afterPause } from "../ui/pace.js";
import { Problem } from "../ui/problem.js";
import { endDrawing, saveDrawing } from "./drawing.js";
import { forgetStandIns } from "./exact.js";
import { holdSelectionWhile, refreshSelection } from "./history.js";
import { isDrawing, modes, pen } from "./pen.js";
import { Reshaping } from "./reshape.js";
import { createCollection } from "./settings.js";
import { dropTargets, markSnap, readTargets } from "./snap.js";

/** @typedef {keyof typeof modes | "Reshape" | ""} Tool */

/** @type {Record<Exclude<Tool, "">, (collection: string) => string>} */
const hints = {
  Point: (collection) => `Click to add a point to ${collection}.`,
  LineString: (collection) => `Click each vertex of a new line in ${collection}, and the last one again.`,
  Polygon: (collection) => `Click each corner of a new polygon in ${collection}, and the first one again.`,
  Reshape: () => `Drag it, a vertex or a midpoint. ${byTouch ? "Hold" : "Right-click"} a vertex to remove it.`,
};

const canvas = map.getCanvas();
const buttons = [...byId("drawing", HTMLElement).querySelectorAll("button")].filter((button) => button.value);

/** @type {Tool} */
let tool = "";
/** @type {Reshaping | undefined} */
let reshaping;
/** The collection that is drawn in. */
let target = "";

function drawState() {
  for (const button of buttons) button.ariaPressed = String(button.value === tool);
  document.body.classList.toggle("reshaping", tool === "Reshape");
  byId("drawing-help", HTMLElement).hidden = !tool;
  byId("finish", HTMLElement).hidden = tool !== "LineString" && tool !== "Polygon";
  if (tool) byId("drawing-hint", HTMLElement).textContent = hints[tool](target);
}

function putDown() {
  if (!tool) return;
  endDrawing("Enter");
  tool = "";
  reshaping?.stop();
  reshaping = undefined;
  pen.setMode("static");
  pen.stop();
  map.dragPan.enable();
  canvas.style.cursor = "";
  dropTargets();
  forgetStandIns();
  show("selected", [geometryOf(selected?.version)]);
  drawState();
  refreshSelection();
}

/** @param {Exclude<Tool, "">} next */
async function pickUp(next) {
  putDown();
  if (next === "Reshape" && !geometryOf(selected?.version)) {
    throw new Problem(selected ? "It has no geometry yet; draw one to give it that." : "Select a feature first.");
  }
  if (!active) await createCollection();
  if (!active) return;
  target = active.name;
  active.visible = true;
  emit("layers");
  pen.start();
  tool = next;
  if (next !== "Reshape") {
    pen.setMode(modes[next]);
  } else if (selected) {
    const geometry = geometryOf(selected.version);
    if (!reachesView(geometry)) bringIntoView(geometry);
    reshaping = new Reshaping(selected);
  }
  drawState();
  canvas.focus();
  await readTargets(reshaping?.stored);
}

/** @param {KeyboardEvent} event */
function onKey(event) {
  if (event.key !== "Escape" || isTyping(event)) return;
  if (isDrawing()) endDrawing("Escape");
  else putDown();
}

function followMap() {
  const readTargetsSoon = afterPause(100, () => tool && readTargets(reshaping?.stored));
  map.on("mousemove", ({ lngLat }) => tool && markSnap(lngLat.wrap()));
  map.on("moveend", () => {
    reshaping?.followView();
    readTargetsSoon();
  });
  on(["data", "layers", "condition"], readTargetsSoon);
  byId("snap", HTMLInputElement).addEventListener("change", readTargetsSoon);
}

export function enableToolbar() {
  addGesture({ inUse: () => Boolean(tool) });
  holdSelectionWhile(() => Boolean(reshaping));
  followMap();
  pen.on("finish", (id, { action }) => (reshaping ? reshaping.finish(id, action) : saveDrawing(target, id)));
  for (const button of buttons) {
    const named = /** @type {Exclude<Tool, "">} */ (button.value);
    button.addEventListener("click", () => (tool === named ? putDown() : pickUp(named)));
  }
  onClick("reshape-feature", () => pickUp("Reshape"));
  onClick("finish", () => endDrawing("Enter"));
  onClick("done", () => {
    putDown();
    canvas.focus();
  });
  addEventListener("keydown", onKey);
  addEventListener("beforeunload", (event) => isDrawing() && event.preventDefault());
  on(["active"], putDown);
  on(["selection"], () => reshaping && putDown());
  on(["version"], () => reshaping?.follow());
}
