import { isPressed } from "./press.js";

/** @typedef {import("maplibre-gl").Map} MapLibre */

/** @type {typeof import("terra-draw-maplibre-gl-adapter").TerraDrawMapLibreGLAdapter<MapLibre>} */
const MapLibreAdapter = window.terraDrawMaplibreGlAdapter.TerraDrawMapLibreGLAdapter;

/**
 * Joins Terra Draw to a map that repeats the world. Terra Draw knows one world, so this gives it positions in the
 * copy that is under the pointer. A drag or a drawing keeps to the copy in which it began.
 */
export class Adapter extends MapLibreAdapter {
  /** How far east that copy is, in degrees. */
  #shift = 0;

  /** @param {PointerEvent | MouseEvent} event */
  getLngLatFromEvent(event) {
    const free = this._currentModeCallbacks?.getState() !== "drawing" && (event.type === "pointerdown" || !isPressed);
    if (free) this.#shift += 360 * Math.round(super.getLngLatFromEvent(event).lng / 360);
    return super.getLngLatFromEvent(event);
  }

  /**
   * @param {number} lng
   * @param {number} lat
   */
  project(lng, lat) {
    return super.project(lng + this.#shift, lat);
  }

  /**
   * @param {number} x
   * @param {number} y
   */
  unproject(x, y) {
    const { lng, lat } = super.unproject(x, y);
    return { lng: lng - this.#shift, lat };
  }
}
