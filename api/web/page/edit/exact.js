// Terra Draw takes only positions of two numbers, to nine decimals. These give it such stand-ins and take them
// back, so that a snapped vertex equals its target to the last bit.

import { clamped } from "../map/geometry.js";

/** @type {Map<string, GeoJSON.Position>} */
const originals = new Map();

/**
 * Returns a position as Terra Draw can hold it.
 * @param {GeoJSON.Position} position
 */
export function trimmed(position) {
  return [180, 90].map((limit, i) => Math.round(clamped(position[i], -limit, limit) * 1e9) / 1e9);
}

/**
 * Trims a position, and remembers what it was.
 * @param {GeoJSON.Position} position
 */
export function standIn(position) {
  const plain = trimmed(position);
  originals.set(plain.join(), position);
  return plain;
}

/**
 * Returns the longitude and latitude that a position stands for, or the position itself if it is new.
 * @param {GeoJSON.Position} position
 */
export function exact(position) {
  return (originals.get(position.join()) ?? position).slice(0, 2);
}

export function forgetStandIns() {
  originals.clear();
}
