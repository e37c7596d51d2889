// Between a property's JSON and the text in its box.

import { Problem } from "../ui/problem.js";

const jsonNumber = /^-?(0|[1-9]\d*)(\.\d+)?([eE][-+]?\d+)?$/;

/** @type {Record<string, string>} */
const wants = { number: "a number", boolean: "true or false", array: "a JSON array", object: "a JSON object" };

/**
 * @param {string | undefined} json
 * @returns {string}
 */
export function shownAs(json) {
  if (json === undefined || json === "null") return "";
  return json.startsWith('"') ? JSON.parse(json) : json;
}

/**
 * Returns the JSON type that a text spells, which is "string" if it spells no other.
 * @param {string} text
 */
function typeSpelt(text) {
  if (jsonNumber.test(text)) return Number.isFinite(Number(text)) ? "number" : "string";
  if (text === "true" || text === "false") return "boolean";
  if (!text.startsWith("[") && !text.startsWith("{")) return "string";
  try {
    return Array.isArray(JSON.parse(text)) ? "array" : "object";
  } catch {
    return "string";
  }
}

/**
 * Returns the JSON for what was typed. It keeps to the property's types, so that a postcode stays text and a typing
 * error in a number does not become text. An empty box is null.
 * @param {string} text
 * @param {string[]} types Those that the collection has for the property; none if it is new.
 */
export function jsonOf(text, types) {
  if (text === "") return "null";
  const known = types.filter((type) => type !== "null").map((type) => (type === "integer" ? "number" : type));
  const spelt = typeSpelt(text.trim());
  if (spelt !== "string" && (!known.length || known.includes(spelt))) return text.trim();
  if (!known.length || known.includes("string")) return JSON.stringify(text);
  throw new Problem(`It must be ${[...new Set(known)].map((type) => wants[type]).join(", or ")}.`);
}
