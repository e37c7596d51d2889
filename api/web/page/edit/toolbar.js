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
import { Problem } from "../ui/problem.js";
import { afterPause } from "../ui/pace.js";
import { exact, forgetStandIns } from "./exact.js";
import { add, holdSelectionWhile, refreshSelection, save, untilSaved } from "./history.js";
import { drawnPositions, geometryFrom, isDrawing, modes, pen } from "./pen.js";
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
let lastPoint = { place: "", time: 0 };

function drawState() {
  for (const button of buttons) button.ariaPressed = String(button.value === tool);
  document.body.classList.toggle("reshaping", tool === "Reshape");
  byId("drawing-help", HTMLElement).hidden = !tool;
  byId("finish", HTMLElement).hidden = tool !== "LineString" && tool !== "Polygon";
  if (tool) byId("drawing-hint", HTMLElement).textContent = hints[tool](target);
}

/** Ends a line or a polygon where it is, if it has vertices enough. */
function finishDrawing() {
  if (isDrawing()) canvas.dispatchEvent(new KeyboardEvent("keyup", { key: "Enter" }));
}

function putDown() {
  if (!tool) return;
  finishDrawing();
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

/**
 * Reports whether a drawing is a slip: a line with one vertex, or the second click of a double one.
 * @param {GeoJSON.Position[]} positions
 * @param {keyof typeof modes} type
 */
function isSlip(positions, type) {
  const places = new Set(positions.map((position) => position.join()));
  if (type !== "Point") return places.size < 2;
  const [place] = places;
  const repeated = place === lastPoint.place && performance.now() - lastPoint.time < 1000;
  lastPoint = { place, time: performance.now() };
  return repeated;
}

/**
 * A selected feature with no geometry, such as a row of a table that lacked coordinates, takes what is drawn.
 * @param {GeoJSON.Geometry} geometry
 */
function saveDrawing(geometry) {
  const collection = target;
  const taker = selected?.collection === collection && selected.version?.geometry === "null" ? selected : undefined;
  if (!taker) return untilSaved("The drawing", () => add(collection, geometry));
  const text = JSON.stringify(geometry);
  return untilSaved("The drawing", () => save(taker, (present) => present && { ...present, geometry: text }));
}

/**
 * @param {string | number} id
 * @param {{action: string}} context
 */
async function onFinish(id, { action }) {
  if (reshaping) return reshaping.finish(id, action);
  const drawn = pen.getSnapshotFeature(id)?.geometry;
  if (!drawn) return;
  const positions = drawnPositions(drawn).map(exact);
  // Either way, Terra Draw is out of its event before the drawing is taken from it.
  await (isSlip(positions, drawn.type) ? undefined : saveDrawing(geometryFrom(drawn.type, positions)));
  if (pen.enabled && pen.hasFeature(id)) pen.removeFeatures([id]);
}

/**
 * Within a drawing, Escape is Terra Draw's, and cancels just that.
 * @param {KeyboardEvent} event
 */
function onKey(event) {
  if (event.key === "Escape" && !isTyping(event) && !isDrawing()) putDown();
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
  pen.on("finish", onFinish);
  for (const button of buttons) {
    const named = /** @type {Exclude<Tool, "">} */ (button.value);
    button.addEventListener("click", () => (tool === named ? putDown() : pickUp(named)));
  }
  onClick("reshape-feature", () => pickUp("Reshape"));
  onClick("finish", finishDrawing);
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
