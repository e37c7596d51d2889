// Colour scales: quantiles for numbers, and a colour per value for the rest.

/** @import { ExpressionSpecification } from "maplibre-gl" */

/**
 * @typedef {object} Scale
 * @property {ExpressionSpecification} expression
 * @property {[label: string, colour: string][]} legend
 * @property {string[]} [categories] The values met so far, whose colours then stay as they are.
 */

const ramp = ["#f4e3a1", "#a9d3a4", "#5bb3ae", "#3a86ad", "#31508f"];
const distinct = ["#e8b96b", "#8fc1a9", "#e39a90", "#9db8dd", "#c4a7d6", "#c3cc7d", "#7fc4cc", "#e6a9c6", "#b9a48c", "#6f9fd0"];
const noValue = "#c9ced4";
const maxCategories = 5000;

/**
 * Returns a scale for the values, or the present one if it will still do.
 * @param {string} property
 * @param {unknown[]} values
 * @param {Scale | null} present
 * @returns {Scale | null}
 */
export function scaleFor(property, values, present) {
  const given = values.filter((value) => value !== undefined);
  if (!given.length || (present && !present.categories)) return present;
  if (!present && given.every((value) => typeof value === "number")) return quantiles(property, given);
  const known = present?.categories ?? [];
  const categories = [...new Set([...known, ...given.map(String).sort()])].slice(0, maxCategories);
  return categories.length === known.length ? present : categorical(property, categories);
}

/**
 * @param {string} property
 * @param {number[]} values
 * @returns {Scale}
 */
function quantiles(property, values) {
  const sorted = Float64Array.from(values).sort();
  const round = (/** @type {number} */ value) => (Math.abs(value) < 1e4 && Number.isInteger(value) ? value : Number(value.toPrecision(3)));
  const starts = [...new Set(ramp.map((_, i) => round(sorted[Math.floor((i * sorted.length) / ramp.length)])))];
  const colours = starts.map((_, i) => ramp[Math.round((i * (ramp.length - 1)) / Math.max(starts.length - 1, 1))]);
  const short = new Intl.NumberFormat(undefined, { notation: "compact", maximumSignificantDigits: 4 });
  /** @type {ExpressionSpecification} */
  const step = ["step", ["get", property], colours[0], ...starts.flatMap((start, i) => [start, colours[i]])];
  return {
    expression: ["case", ["==", ["typeof", ["get", property]], "number"], step, noValue],
    legend: starts.map((start, i) => [`${short.format(start)}+`, colours[i]]),
  };
}

/**
 * @param {string} property
 * @param {string[]} categories
 * @returns {Scale}
 */
function categorical(property, categories) {
  /** @type {[string, string][]} */
  const legend = categories.map((value, i) => [value, distinct[i % distinct.length]]);
  const expression = /** @type {ExpressionSpecification} */ (["match", ["to-string", ["get", property]], ...legend.flat(), noValue]);
  return { expression, categories, legend: legend.length <= distinct.length ? legend : [] };
}
