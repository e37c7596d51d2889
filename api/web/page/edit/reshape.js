// Moving a feature, and its vertices. Each drag is saved as it ends.

import { atCross, hover } from "../map/keys.js";
import { map } from "../map/map.js";
import { show } from "../map/overlays.js";
import { geometryOf } from "../server/stored.js";
import { byId } from "../ui/dom.js";
import { trimmed } from "./exact.js";
import { save } from "./history.js";
import { drawnPositions, geometryFrom, modes, pen } from "./pen.js";
import { areOnlySome, move, piecesNear, positionsIn, replace } from "./pieces.js";
import { isPressed, watchPresses } from "./press.js";
import { reach } from "./snap.js";

/** @import { Stored } from "../server/stored.js" */

export class Reshaping {
  /** @type {Map<string | number, import("./pieces.js").Piece>} By Terra Draw's id. */
  #pieces = new Map();
  /** @type {GeoJSON.Geometry | null} */
  #geometry = null;
  /** The geometry as it was last loaded or sent. */
  #text = "";
  #unsaved = 0;
  #stopper = new AbortController();

  /** @param {Stored} stored */
  constructor(stored) {
    this.stored = stored;
    const { signal } = this.#stopper;
    watchPresses(signal);
    map.getCanvas().addEventListener("keydown", (event) => this.#onKey(event), { signal });
    map.getCanvas().addEventListener("pointerdown", (event) => this.#choosePiece(event), { capture: true, signal });
    this.follow();
  }

  /** Starts again from the stored geometry if that is no longer the one on show, as after an undo. */
  follow() {
    if (this.#stopper.signal.aborted || this.#unsaved || isPressed) return;
    const text = this.stored.version?.geometry ?? "null";
    if (text !== this.#text) {
      this.#text = text;
      this.#geometry = geometryOf(this.stored.version);
      this.#load();
    }
    this.#mark();
  }

  /** Gives handles to what is now at the middle of the map, if the geometry is too large for all to have them. */
  followView() {
    if (!isPressed && this.#isPartial()) this.#load();
  }

  stop() {
    this.#stopper.abort();
    byId("partial-note", HTMLElement).hidden = true;
  }

  #isPartial() {
    return areOnlySome(this.#geometry, [...this.#pieces.values()]);
  }

  /** The handles would be lost under the selection's own mark, so that shows only what has none. */
  #mark() {
    const partial = this.#isPartial();
    show("selected", partial ? [this.#geometry] : []);
    byId("partial-note", HTMLElement).hidden = !partial;
  }

  #load() {
    pen.setMode("static");
    pen.clear();
    pen.setMode("select");
    const pieces = this.#geometry ? piecesNear(this.#geometry, map.getCenter().wrap()) : [];
    this.#pieces = new Map(pieces.map((piece) => [pen.getFeatureId(), piece]));
    const added = pen.addFeatures([...this.#pieces].map(([id, piece]) => ({
      type: "Feature",
      id,
      geometry: geometryFrom(piece.type, positionsIn(piece).map(trimmed)),
      properties: { mode: modes[piece.type] },
    })));
    const nearest = added.find(({ valid }) => valid)?.id;
    if (nearest !== undefined) pen.selectFeature(nearest);
  }

  /**
   * Terra Draw edits only its selected piece, so a press selects the one with a vertex there, or else the one under it.
   * @param {PointerEvent} event
   */
  #choosePiece(event) {
    const { left, top } = map.getCanvas().getBoundingClientRect();
    const press = map.project(map.unproject([event.clientX - left, event.clientY - top]).wrap());
    const isPressedOn = (/** @type {GeoJSON.Position} */ [lon, lat]) => map.project([lon, lat]).dist(press) < reach;
    const byVertex = [...this.#pieces].filter(([, piece]) => positionsIn(piece).some(isPressedOn)).map(([id]) => id);
    const within = { pointerDistance: reach, includePolygonsWithinPointerDistance: true };
    const under = pen.getFeaturesAtPointerEvent(event, within);
    const ids = byVertex.length ? byVertex : under.flatMap(({ id = "" }) => (this.#pieces.has(id) ? [id] : []));
    if (ids.length && !ids.some((id) => pen.getSnapshotFeature(id)?.properties.selected)) pen.selectFeature(ids[0]);
  }

  /**
   * Takes in what Terra Draw has done to a piece.
   * @param {string | number} id
   * @param {string} action
   */
  async finish(id, action) {
    const piece = this.#pieces.get(id);
    const drawn = pen.getSnapshotFeature(id)?.geometry;
    // A midpoint that is being dragged is saved when it is let go.
    if (!piece || !drawn || !this.#geometry || (action === "insertMidpoint" && isPressed)) return;
    const positions = drawnPositions(drawn);
    const dragged = action === "dragFeature";
    if (dragged && piece.type !== "Point") move(this.#geometry, positionsIn(piece)[0].slice(), positions[0]);
    else replace(piece, positions);
    // Terra Draw is still within its event.
    if (dragged) setTimeout(() => this.#stopper.signal.aborted || this.#load());

    const geometry = JSON.stringify(this.#geometry);
    this.#text = geometry;
    this.#unsaved++;
    try {
      await save(this.stored, (present) => present && { ...present, geometry });
    } finally {
      this.#unsaved--;
      this.follow();
    }
  }

  /**
   * Space takes hold of what is under the cross, or lets go. N goes to the next vertex, and Delete removes one.
   * @param {KeyboardEvent} event
   */
  #onKey(event) {
    if (event.key === " " && isPressed) {
      atCross(["pointerup"]);
    } else if (event.key === " ") {
      hover();
      atCross(["pointerdown", "pointermove"]);
    } else if (event.key.toLowerCase() === "n" && !isPressed) {
      this.#goToNextVertex();
    } else if ((event.key === "Delete" || event.key === "Backspace") && !isPressed) {
      atCross(["pointerdown", "pointerup"], 2);
    } else {
      return;
    }
    event.preventDefault();
  }

  #goToNextVertex() {
    const pieces = [...this.#pieces.values()];
    const vertices = pieces.flatMap((piece) => positionsIn(piece).slice(piece.type === "Polygon" ? 1 : 0));
    const centre = map.project(map.getCenter().wrap());
    const at = vertices.findLastIndex(([lon, lat]) => map.project([lon, lat]).dist(centre) < 0.01);
    const next = vertices.at((at + 1) % vertices.length);
    if (next) map.setCenter([next[0], next[1]]);
    hover();
  }
}
