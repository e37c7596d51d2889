// One collection on the map.

import { scaleFor } from "./colour.js";
import { ceilings, map } from "./map.js";
import { url } from "./server.js";

/** @import { ExpressionSpecification } from "maplibre-gl" */

/**
 * @typedef {object} Description A collection as the server describes it.
 * @property {string} id
 * @property {string} title
 * @property {number} count
 * @property {string[]} geometryTypes
 * @property {string} [attribution]
 * @property {string} [problem]
 * @property {{spatial: {bbox: number[][]}}} [extent]
 */

/**
 * @param {...number} stops zoom, value, zoom, value, ...
 * @returns {ExpressionSpecification}
 */
function byZoom(...stops) {
  return ["interpolate", ["linear"], ["zoom"], ...stops];
}

export class Layer {
  visible = false;
  /** The property to colour by, or "". */
  property = "";
  /** @type {import("./colour.js").Scale | null} */
  scale = null;
  version = 0;

  /**
   * @param {Description} description
   * @param {string} colour
   */
  constructor(description, colour) {
    this.description = description;
    this.name = description.id;
    this.colour = colour;
    this.source = `plat:${this.name}`;
    this.ids = ["fill", "outline", "line", "point"].map((part) => `${this.source}:${part}`);
  }

  /** The tiles have only the property in use, so they need less thinning. */
  tiles() {
    return [url(`tiles/${encodeURIComponent(this.name)}/{z}/{x}/{y}.mvt`, { properties: this.property, v: this.version })];
  }

  /** @param {boolean} visible */
  setVisible(visible) {
    if (visible === this.visible) return;
    this.visible = visible;
    if (!visible) {
      for (const id of this.ids) map.removeLayer(id);
      map.removeSource(this.source);
      return;
    }
    // MapLibre takes an attribution as HTML.
    const attribution = new Option(this.description.attribution ?? "").innerHTML;
    map.addSource(this.source, { type: "vector", tiles: this.tiles(), maxzoom: 22, attribution });
    const [fill, outline, line, point] = this.ids.map((id) => ({ id, source: this.source, "source-layer": this.name }));
    const crowded = this.description.count > 20000;
    const dotScale = crowded ? 0.65 : 1;
    // White rims would make a crowd of dots paler than a few.
    const rim = crowded ? "rgba(0, 0, 0, 0.25)" : "#fff";
    map.addLayer({ ...fill, type: "fill", filter: ["==", "$type", "Polygon"], paint: { "fill-antialias": false } }, ceilings.Polygon);
    map.addLayer({ ...outline, type: "line", filter: ["==", "$type", "Polygon"], paint: { "line-width": crowded ? byZoom(6, 0.2, 10, 0.4, 14, 1) : byZoom(3, 0.6, 10, 1.2), "line-opacity": crowded ? byZoom(6, 0.12, 9, 0.6) : 0.6 } }, ceilings.Polygon);
    map.addLayer({ ...line, type: "line", filter: ["==", "$type", "LineString"], paint: { "line-width": byZoom(2, dotScale * 0.9, 12, 2) } }, ceilings.LineString);
    map.addLayer({
      ...point, type: "circle", filter: ["==", "$type", "Point"],
      paint: { "circle-radius": byZoom(1, dotScale * 1.8, 6, dotScale * 4, 12, 5.5), "circle-stroke-color": rim, "circle-stroke-width": byZoom(3, 0, 7, 1) },
    }, ceilings.Point);
    this.paint();
  }

  /** Fetches the tiles again. The server draws only those that have changed. */
  reload() {
    this.version++;
    const source = map.getSource(this.source);
    if (source instanceof window.maplibregl.VectorTileSource) source.setTiles(this.tiles());
  }

  /** @param {string} property */
  colourBy(property) {
    this.property = property;
    this.scale = null;
    this.paint();
    this.reload();
  }

  /** Fits the colours to the features in view, and reports whether they changed. */
  fitScale() {
    if (!this.visible || !this.property) return false;
    const values = map.querySourceFeatures(this.source, { sourceLayer: this.name }).map((f) => f.properties[this.property]);
    const scale = scaleFor(this.property, values, this.scale);
    if (scale === this.scale) return false;
    this.scale = scale;
    this.paint();
    return true;
  }

  paint() {
    if (!this.visible) return;
    const [fill, outline, line, point] = this.ids;
    const colour = this.scale?.expression ?? this.colour;
    map.setPaintProperty(fill, "fill-color", colour);
    map.setPaintProperty(fill, "fill-opacity", this.scale ? 0.8 : 0.25);
    map.setPaintProperty(outline, "line-color", this.scale ? "#fff" : colour);
    map.setPaintProperty(line, "line-color", colour);
    map.setPaintProperty(point, "circle-color", colour);
  }
}
