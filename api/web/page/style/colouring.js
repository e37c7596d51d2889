// Keeps each layer's scale true to what it is coloured by, and to its data.

import { getJSON, isRefusal } from "../server/request.js";
import { collectionPath } from "../server/urls.js";
import { emit, on } from "../state/events.js";
import { isNumeric } from "../state/types.js";
import { layers, readFields, visibleLayers } from "../state/workspace.js";
import { coalesced } from "../ui/pace.js";
import { joinScale, valuesCall } from "./joined.js";
import { categoryScale, mostCategories, quantileScale } from "./scale.js";

/** @import { Layer } from "../state/layer.js" */

/**
 * @typedef {object} Basis What a scale is worked out from.
 * @property {string} choice The user's part.
 * @property {string} data
 */

/** @type {WeakMap<Layer, {basis?: Basis, update: () => Promise<void>}>} */
const keepers = new WeakMap();

/**
 * @param {Layer} layer
 * @returns {Basis}
 */
function basisOf({ colourBy, join, revision, condition }) {
  const right = layers.get(join?.right ?? "");
  const data = join ? [revision, condition, right?.revision, right?.condition] : [revision];
  return { choice: JSON.stringify([colourBy, join]), data: JSON.stringify(data) };
}

/**
 * The statistics are of the whole collection, so that a colour means the same under any filter and in any view.
 * @param {Layer} layer
 * @param {boolean} quiet
 */
async function propertyScale(layer, quiet) {
  const name = layer.colourBy;
  await readFields(layer);
  const types = layer.fields.get(name) ?? (layer.measures().includes(name) ? ["number"] : null);
  if (!types) return null;
  const numeric = types.every(isNumeric);
  const query = numeric ? { quantiles: 100 } : { limit: mostCategories };
  const statistics = await getJSON({ path: collectionPath(layer.name, "properties", name), query, quiet });
  if (!numeric || !statistics.quantiles.length) return categoryScale(statistics);
  return quantileScale(statistics, !types.includes("number"));
}

/**
 * Returns null if there is nothing to colour by, or no longer.
 * @param {Layer} layer
 * @param {boolean} quiet
 */
async function scaleOf(layer, quiet) {
  const { join } = layer;
  if (!join) return layer.colourBy ? propertyScale(layer, quiet) : null;
  if (!layers.has(join.right)) return null;
  const { features } = await getJSON({ ...valuesCall(layer, join), quiet });
  return joinScale(layer, join, features);
}

/** @param {Layer} layer */
async function update(layer) {
  const keeper = keepers.get(layer);
  const basis = basisOf(layer);
  if (!keeper || (keeper.basis?.choice === basis.choice && keeper.basis.data === basis.data)) return;
  const chosenAnew = keeper.basis?.choice !== basis.choice;
  keeper.basis = basis;
  if (!layer.scale && !layer.colourBy && !layer.join) return;
  if (chosenAnew) {
    layer.scale = null;
    emit("layers");
  }
  let scale = chosenAnew ? null : layer.scale;
  try {
    scale = await scaleOf(layer, !chosenAnew);
  } catch (error) {
    // Old colours may stand while the server is away, but not once it has refused the choice itself.
    if (isRefusal(error, 400, 404)) scale = null;
    throw error;
  } finally {
    if (basisOf(layer).choice === basis.choice) settle(layer, scale);
  }
}

/**
 * @param {Layer} layer
 * @param {Layer["scale"]} scale Without one, the choice is given up.
 */
function settle(layer, scale) {
  layer.scale = scale;
  if (!scale) {
    layer.colourBy = "";
    layer.join = null;
  }
  emit("layers");
}

function updateAll() {
  for (const layer of visibleLayers()) {
    const keeper = keepers.get(layer) ?? { update: coalesced(() => update(layer)) };
    keepers.set(layer, keeper);
    keeper.update();
  }
}

export function enableColouring() {
  on(["layers", "condition"], updateAll);
}
