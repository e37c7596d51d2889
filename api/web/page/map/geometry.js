// Walking GeoJSON geometry.

/**
 * @typedef {object} Path A ring, a line, or a point as a list of one. Its positions are the geometry's own arrays.
 * @property {"Polygon" | "LineString" | "Point"} type
 * @property {GeoJSON.Position[]} positions
 */

/**
 * @param {GeoJSON.Geometry | null} geometry
 * @returns {Path[]}
 */
export function pathsOf(geometry) {
  switch (geometry?.type) {
    case "Point":
      return paths("Point", geometry.coordinates.length ? [[geometry.coordinates]] : []);
    case "MultiPoint":
      return paths("Point", geometry.coordinates.map((position) => [position]));
    case "LineString":
      return paths("LineString", [geometry.coordinates]);
    case "MultiLineString":
      return paths("LineString", geometry.coordinates);
    case "Polygon":
      return paths("Polygon", geometry.coordinates);
    case "MultiPolygon":
      return paths("Polygon", geometry.coordinates.flat());
    case "GeometryCollection":
      return geometry.geometries.flatMap(pathsOf);
    default:
      return [];
  }
}

/**
 * @param {Path["type"]} type
 * @param {GeoJSON.Position[][]} lists
 */
function paths(type, lists) {
  return lists.filter((positions) => positions.length).map((positions) => ({ type, positions }));
}

/**
 * Returns west, south, east and north. East is past 180 if the box is narrower across the antimeridian.
 * @param {Path[]} some At least one.
 */
export function boxOf(some) {
  const [plain, shifted, latitudes] = [0, 1, 2].map(() => ({ low: Infinity, high: -Infinity }));
  for (const { positions } of some) {
    for (const [lon, lat] of positions) {
      widen(plain, lon);
      widen(shifted, lon < 0 ? lon + 360 : lon);
      widen(latitudes, lat);
    }
  }
  const across = plain.high - plain.low > 180 && shifted.high - shifted.low < 180;
  const longitudes = across ? shifted : plain;
  return [longitudes.low, latitudes.low, longitudes.high, latitudes.high];
}

/**
 * @param {{low: number, high: number}} range
 * @param {number} value
 */
function widen(range, value) {
  range.low = Math.min(range.low, value);
  range.high = Math.max(range.high, value);
}

/**
 * @param {number} value
 * @param {number} low
 * @param {number} high
 */
export function clamped(value, low, high) {
  return Math.max(low, Math.min(high, value));
}

/**
 * Returns a box without what lies nearer to a pole than the map shows.
 * @param {number[]} box
 * @returns {[number, number, number, number]}
 */
export function withinMap([west, south, east, north]) {
  return [west, clamped(south, -85, 85), east, clamped(north, -85, 85)];
}
