// The drawing tools over the map, of which at most one is in use.

import { map } from "../map/map.js";
import { show } from "../map/overlays.js";
import { addGesture, byTouch } from "../map/pointer.js";
import { bringIntoView, reachesView } from "../map/view.js";
import { geometryOf } from "../server/stored.js";
import { on } from "../state/events.js";
import { selected } from "../state/selection.js";
import { active } from "../state/workspace.js";
import { ask } from "../ui/dialog.js";
import { byId, isTyping, make, onClick } from "../ui/dom.js";
import { Problem } from "../ui/problem.js";
import { afterPause } from "../ui/pace.js";
import { exact, forgetStandIns } from "./exact.js";
import { add, holdSelectionWhile, refreshSelection, save } from "./history.js";
import { drawnPositions, geometryFrom, modes, pen } from "./pen.js";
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

function drawState() {
  for (const button of buttons) button.ariaPressed = String(button.value === tool);
  document.body.classList.toggle("reshaping", tool === "Reshape");
  byId("drawing-help", HTMLElement).hidden = !tool;
  byId("finish", HTMLElement).hidden = tool !== "LineString" && tool !== "Polygon";
  if (tool) byId("drawing-hint", HTMLElement).textContent = hints[tool](active?.name ?? "");
}

function putDown() {
  if (!tool) return;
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
 * A selected feature with no geometry, such as a row of a table that lacked coordinates, takes what is drawn.
 * @param {string | number} id
 * @param {{action: string}} context
 */
async function onFinish(id, { action }) {
  if (reshaping) return reshaping.finish(id, action);
  const drawn = pen.getSnapshotFeature(id)?.geometry;
  if (!drawn || !active) return;
  const geometry = geometryFrom(drawn.type, drawnPositions(drawn).map(exact));
  if (selected?.collection === active.name && selected.version?.geometry === "null") {
    await save(selected, (present) => present && { ...present, geometry: JSON.stringify(geometry) });
  } else {
    await addUntilSaved(active.name, geometry);
  }
  if (pen.enabled && pen.hasFeature(id)) pen.removeFeatures([id]);
}

/**
 * A drawing may be minutes of work, so it is not given up without asking.
 * @param {string} collection
 * @param {GeoJSON.Geometry} geometry
 */
async function addUntilSaved(collection, geometry) {
  for (;;) {
    try {
      await add(collection, geometry);
      return;
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      const again = await ask("Not saved", [make("p", {}, error.message)], ["Try again"], "Discard the drawing");
      if (!again) return;
    }
  }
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
  onClick("finish", () => canvas.dispatchEvent(new KeyboardEvent("keyup", { key: "Enter" })));
  onClick("done", () => {
    putDown();
    canvas.focus();
  });
  addEventListener("keydown", (event) => event.key === "Escape" && !isTyping(event) && putDown());
  on(["active"], putDown);
  on(["selection"], () => reshaping && putDown());
  on(["version"], () => reshaping?.follow());
}
