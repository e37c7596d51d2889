// What the search box means, in CQL2.

import { isNumeric } from "./types.js";

/**
 * @typedef {object} Search
 * @property {string} text
 * @property {string} property Or "" for any.
 * @property {boolean} prefix Whether a value must start with the text, which an index can answer, or only hold it.
 */

/** @param {string} name */
export function quotedName(name) {
  return `"${name.replaceAll('"', '""')}"`;
}

/** @param {string} text */
function quotedText(text) {
  return `'${text.replaceAll("'", "''")}'`;
}

/**
 * Quotes text that is no pattern, and so has had no backslash escaped.
 * @param {string} text
 */
function quotedValue(text) {
  return quotedText(text.replaceAll("\\", "\\\\"));
}

/**
 * Text matches whatever its case and accents; anything else must be equal.
 * @param {string} name
 * @param {string[]} types
 * @param {string} text
 * @param {boolean} prefix
 */
function testsOf(name, types, text, prefix) {
  const property = quotedName(name);
  const tests = [];
  if (types.includes("string")) {
    const pattern = `${prefix ? "" : "%"}${text.replace(/[\\%_]/g, "\\$&")}%`;
    tests.push(`ACCENTI(CASEI(${property})) LIKE ACCENTI(CASEI(${quotedText(pattern)}))`);
  }
  if (types.some(isNumeric) && /^-?\d{1,40}(\.\d+)?$/.test(text)) tests.push(`${property} = ${text}`);
  if (types.includes("boolean") && /^(true|false)$/i.test(text)) tests.push(`${property} = ${text.toUpperCase()}`);
  if (types.includes("array")) tests.push(`A_CONTAINS(${property}, (${quotedValue(text)}))`);
  return tests;
}

/**
 * Returns a filter, or "" for an empty search.
 * @param {Search} search
 * @param {Map<string, string[]>} fields Each property's JSON types.
 */
export function searchFilter({ text, property, prefix }, fields) {
  const wanted = text.trim();
  if (!wanted) return "";
  const searched = [...fields].filter(([name]) => !property || name === property);
  const tests = searched.flatMap(([name, types]) => testsOf(name, types, wanted, prefix));
  if (!property && !fields.has("id")) tests.push(`id = ${quotedValue(wanted)}`);
  return tests.join(" OR ") || "FALSE";
}

/** @param {...string} filters Any may be empty. */
export function allOf(...filters) {
  const given = filters.filter((filter) => filter.trim());
  return given.length === 1 ? given[0] : given.map((filter) => `(${filter})`).join(" AND ");
}
