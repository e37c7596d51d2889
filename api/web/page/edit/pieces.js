// A geometry as pieces that Terra Draw can edit: it knows no holes, parts or heights, and slows down on long rings.

import { clamped, pathsOf } from "../map/geometry.js";
import { groupBy } from "../ui/group.js";
import { exact, trimmed } from "./exact.js";

/** @import { Path } from "../map/geometry.js" */

/**
 * @typedef {object} Piece A path, or a stretch of a long one.
 * @property {Path} path
 * @property {Path["type"]} type A stretch of a ring is a line.
 * @property {number} start
 * @property {number} length
 */

const longestPiece = 600;
const mostVertices = 1500;

/**
 * Returns the pieces that are nearest to a place, the nearest first.
 * @param {GeoJSON.Geometry} geometry
 * @param {{lng: number, lat: number}} place
 * @returns {Piece[]}
 */
export function piecesNear(geometry, { lng, lat }) {
  const squeeze = Math.cos((lat * Math.PI) / 180);
  const found = pathsOf(geometry).map((path) => {
    const distances = path.positions.map(([x, y]) => Math.hypot((x - lng) * squeeze, y - lat));
    const nearest = distances.reduce((best, distance, i) => (distance < distances[best] ? i : best), 0);
    return { piece: pieceAround(path, nearest), distance: distances[nearest] };
  });
  found.sort((a, b) => a.distance - b.distance);
  const pieces = [];
  let vertices = 0;
  for (const { piece } of found) {
    vertices += piece.length;
    if (vertices > mostVertices) break;
    pieces.push(piece);
  }
  return pieces;
}

/**
 * @param {Path} path
 * @param {number} vertex
 * @returns {Piece}
 */
function pieceAround(path, vertex) {
  const { length } = path.positions;
  if (length <= longestPiece) return { path, type: path.type, start: 0, length };
  const start = clamped(vertex - longestPiece / 2, 0, length - longestPiece);
  return { path, type: "LineString", start, length: longestPiece };
}

/**
 * Reports whether other pieces would be given for another place.
 * @param {GeoJSON.Geometry | null} geometry
 * @param {Piece[]} pieces
 */
export function areOnlySome(geometry, pieces) {
  return pieces.length < pathsOf(geometry).length || pieces.some(({ path, length }) => length < path.positions.length);
}

/** @param {Piece} piece */
export function positionsIn({ path, start, length }) {
  return path.positions.slice(start, start + length);
}

/**
 * Changes a piece, in its geometry, after one vertex was moved, added or removed.
 * @param {Piece} piece
 * @param {GeoJSON.Position[]} edited As Terra Draw has them. The others keep their digits and heights.
 */
export function replace(piece, edited) {
  const { path, start, length } = piece;
  const old = positionsIn(piece);
  const kept = groupBy(old, (position) => trimmed(position).join());
  const positions = edited.map((position, i) => {
    // A new vertex takes its height from the one that was at its place in the list.
    const height = old[Math.min(i, length - 1)].slice(2);
    return kept.get(position.join())?.shift() ?? [...exact(position), ...height];
  });
  piece.length = positions.length;
  if (path.type === "Point") {
    path.positions[0].splice(0, Infinity, ...positions[0]);
    return;
  }
  const reachesEnd = start + length === path.positions.length;
  path.positions.splice(start, length, ...positions);
  if (path.type !== "Polygon") return;
  const last = path.positions.length - 1;
  if (start > 0 && reachesEnd) path.positions[0] = [...path.positions[last]];
  else path.positions[last] = [...path.positions[0]];
}

/** @param {number} lat */
function northing(lat) {
  return Math.asinh(Math.tan((lat * Math.PI) / 180));
}

/**
 * Moves all of a geometry across the map as one position has moved.
 * @param {GeoJSON.Geometry} geometry
 * @param {GeoJSON.Position} from
 * @param {GeoJSON.Position} to
 */
export function move(geometry, from, to) {
  const east = to[0] - from[0];
  const north = northing(to[1]) - northing(from[1]);
  for (const position of pathsOf(geometry).flatMap((path) => path.positions)) {
    const lat = (Math.atan(Math.sinh(northing(position[1]) + north)) * 180) / Math.PI;
    position[0] = Number((position[0] + east).toFixed(9));
    position[1] = Number(lat.toFixed(9));
  }
}
