// Colour scales: quantiles for numbers, and a colour for each of the commonest values of the rest.

import { asText, numeral, roundedTo } from "../ui/format.js";

/** @import { ExpressionSpecification } from "maplibre-gl" */

/** @typedef {{label: string, colour: string, count?: number}} Entry */

/**
 * @typedef {object} Scale
 * @property {string} title
 * @property {ExpressionSpecification | string} expression
 * @property {Entry[]} legend
 */

/** @typedef {Entry & {from: number}} Class It runs up to the next one's start. */

const ramp = ["#f4e3a1", "#a9d3a4", "#5bb3ae", "#3a86ad", "#31508f"];
const distinct = [
  "#4c78b5", "#ec8c3a", "#58a65c", "#d6564f", "#9a73c2", "#e3c23f", "#4db6c4", "#e58fc0", "#8f6247", "#a9c85a",
];
const other = "#76808b";
export const noValue = "#bcc3cb";

export const mostCategories = distinct.length;

/**
 * Returns where each class starts. Equal values stay together, and the classes after them share out what is left.
 * @param {ArrayLike<number>} sorted All the values, or evenly spaced ones.
 */
function startsOf(sorted) {
  const starts = [];
  const last = sorted.length - 1;
  let at = 0;
  while (at <= last && starts.length < ramp.length) {
    const start = sorted[at];
    at += Math.round((last - at) / (ramp.length - starts.length));
    starts.push(start);
    while (at <= last && sorted[at] === start) at++;
  }
  return starts;
}

/**
 * Rounds bounds to the fewest digits, from three, that keep them apart. Integers stay as they are.
 * @param {number[]} bounds
 */
function readable(bounds) {
  for (let digits = 3; digits < 17; digits++) {
    const short = bounds.map((bound) => (Number.isInteger(bound) ? bound : roundedTo(bound, digits)));
    if (new Set(short).size === new Set(bounds).size) return short;
  }
  return bounds;
}

/**
 * @param {ArrayLike<number>} sorted At least one value.
 * @param {boolean} whole Whether all the values are integers, so that a class ends one before the next.
 * @returns {Class[]}
 */
function classesOf(sorted, whole) {
  const bounds = readable([...startsOf(sorted), sorted[sorted.length - 1]]);
  const starts = bounds.slice(0, -1);
  return starts.map((from, i) => {
    const to = whole && i < starts.length - 1 ? bounds[i + 1] - 1 : bounds[i + 1];
    const colour = ramp[starts.length > 1 ? Math.round((i * (ramp.length - 1)) / (starts.length - 1)) : 2];
    return { from, colour, label: from === to ? numeral(from) : `${numeral(from)} – ${numeral(to)}` };
  });
}

/**
 * @param {number} count
 * @returns {Entry[]}
 */
function missing(count) {
  return count > 0 ? [{ label: "no value", colour: noValue, count }] : [];
}

/**
 * @typedef {object} Statistics The server's, of one property over a whole collection.
 * @property {string} name
 * @property {number} count
 * @property {number} nulls
 * @property {(number | string)[]} quantiles
 * @property {{value: unknown, count: number}[]} commonest
 */

/**
 * @param {Statistics} statistics
 * @param {boolean} whole
 * @returns {Scale}
 */
export function quantileScale({ name, nulls, quantiles }, whole) {
  const classes = classesOf(quantiles.map(Number), whole);
  const steps = classes.flatMap(({ from, colour }) => [from, colour]);
  /** @type {ExpressionSpecification} */
  const step = ["step", ["get", name], classes[0].colour, ...steps];
  return {
    title: name,
    expression: ["case", ["==", ["typeof", ["get", name]], "number"], step, noValue],
    legend: [...classes, ...missing(nulls)],
  };
}

/**
 * @param {Statistics} statistics
 * @returns {Scale}
 */
export function categoryScale({ name, count, nulls, commonest }) {
  /** @type {Map<string, Required<Entry>>} By text, so 1 and "1" are one category. */
  const entries = new Map();
  let rest = count - nulls;
  for (const category of commonest) {
    const text = asText(category.value);
    const entry = entries.get(text) ?? { label: text || '""', colour: distinct[entries.size], count: 0 };
    entry.count += category.count;
    entries.set(text, entry);
    rest -= category.count;
  }
  const cases = [...entries].flatMap(([text, { colour }]) => [text, colour]);
  const match = /** @type {ExpressionSpecification} */ (["match", ["to-string", ["get", name]], ...cases, other]);
  const others = rest > 0 ? [{ label: "other", colour: other, count: rest }] : [];
  return {
    title: name,
    expression: entries.size ? ["case", ["has", name], match, noValue] : noValue,
    legend: [...entries.values(), ...others, ...missing(nulls)],
  };
}

/**
 * Colours features by values that their tiles do not hold.
 * @param {string} title
 * @param {Map<string, number>} values By id.
 * @param {Entry} rest For the features that have none.
 * @returns {Scale}
 */
export function scaleByID(title, values, rest) {
  const restEntries = rest.count ? [rest] : [];
  if (!values.size) return { title, expression: rest.colour, legend: restEntries };
  const sorted = Float64Array.from(values.values()).sort();
  const classes = classesOf(sorted, sorted.every(Number.isInteger));
  const members = classes.map(() => /** @type {string[]} */ ([]));
  for (const [id, value] of values) members[Math.max(classes.findLastIndex(({ from }) => from <= value), 0)].push(id);
  const cases = classes.flatMap(({ colour }, i) => (members[i].length ? [members[i], colour] : []));
  const id = ["to-string", ["coalesce", ["get", "plat:id"], ["id"]]];
  return {
    title,
    expression: /** @type {ExpressionSpecification} */ (["match", id, ...cases, rest.colour]),
    legend: [...classes.map((each, i) => ({ ...each, count: members[i].length })), ...restEntries],
  };
}
