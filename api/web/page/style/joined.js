// A join as a request, and as a value for each feature.

import { collectionPath } from "../server/urls.js";
import { layers } from "../state/workspace.js";
import { noValue, scaleByID } from "./scale.js";

/** @import { Join, Layer } from "../state/layer.js" */

/**
 * Returns the request for a join's pairs, of what both layers' filters leave.
 * @param {Layer} left
 * @param {Join} join
 */
export function joinCall(left, { right, predicate, distance }) {
  const query = {
    predicate,
    distance: distance || undefined,
    "left-filter": left.condition,
    "right-filter": layers.get(right)?.condition,
    "exclude-self": right === left.name ? "true" : undefined,
  };
  return { path: collectionPath(left.name, "join", right), query };
}

/**
 * Returns the property in which the server gives a join's value.
 * @param {Join} join
 */
function valueName({ aggregate }) {
  return aggregate ? aggregate.replace(/^(\w+)\((.*)\)$/s, "$1_$2") : "join_count";
}

/**
 * Returns the request for just the ids and values of the features that have a match.
 * @param {Layer} left
 * @param {Join} join
 */
export function valuesCall(left, join) {
  const { path, query } = joinCall(left, join);
  const wanted = { aggregate: join.aggregate || undefined, properties: valueName(join), having: "join_count>0" };
  return { path, query: { ...query, output: "features", ...wanted, geometry: "none" } };
}

/**
 * @param {Layer} left
 * @param {Join} join
 * @param {GeoJSON.Feature[]} features The answer to its valuesCall.
 */
export function joinScale(left, join, features) {
  const name = valueName(join);
  /** @type {Map<string, number>} */
  const values = new Map();
  for (const { id, properties } of features) {
    const value = Number(properties?.[name] ?? NaN);
    if (Number.isFinite(value)) values.set(String(id), value);
  }
  const count = left.description.count - values.size;
  const rest = { label: left.condition ? "none, or filtered out" : "none", colour: noValue, count };
  return scaleByID(`${join.aggregate || "count"} of ${join.right}`, values, rest);
}
