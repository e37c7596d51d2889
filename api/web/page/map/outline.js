// A small picture of a geometry.

import { groupBy } from "../ui/group.js";
import { boxOf, pathsOf } from "./geometry.js";

const size = 44;
const margin = 3;

/**
 * @param {string} tag
 * @param {Record<string, string>} attributes
 */
function svg(tag, attributes) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return element;
}

/**
 * Returns a function from a position to its place in the picture, to half a pixel.
 * @param {number[]} box
 */
function projectionFor([west, south, east, north]) {
  const squeeze = Math.cos(((south + north) / 2) * (Math.PI / 180));
  const scale = (size - 2 * margin) / (Math.max((east - west) * squeeze, north - south) || 1);
  const pixel = (/** @type {number} */ offset) => Math.round(size + 2 * scale * offset) / 2;
  return (/** @type {GeoJSON.Position} */ [lon, lat]) => {
    const unwrapped = east > 180 && lon < 0 ? lon + 360 : lon;
    return `${pixel((unwrapped - (west + east) / 2) * squeeze)} ${pixel((south + north) / 2 - lat)}`;
  };
}

/**
 * @param {GeoJSON.Geometry | null} geometry
 * @param {(GeoJSON.Geometry | null)[]} [frame] What the picture has room for, so that several can be compared.
 */
export function outline(geometry, frame = [geometry]) {
  const picture = svg("svg", { class: "outline", viewBox: `0 0 ${size} ${size}`, "aria-hidden": "true" });
  const paths = pathsOf(geometry);
  if (!paths.length) return picture;
  const project = projectionFor(boxOf(frame.flatMap(pathsOf)));
  for (const [type, some] of groupBy(paths, (path) => path.type)) {
    const strokes = some.map(({ positions }) => {
      const places = positions.map(project).filter((place, i, all) => place !== all[i - 1]);
      return `M${places.join("L")}${type === "LineString" ? "" : "Z"}`;
    });
    picture.append(svg("path", { class: type, d: strokes.join("") }));
  }
  return picture;
}
