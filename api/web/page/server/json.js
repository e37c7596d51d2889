// Reading JSON without losing what JavaScript's numbers and objects cannot hold.

/**
 * @param {string} _name
 * @param {unknown} value
 * @param {{source?: string}} [context]
 */
function keepDigits(_name, value, context) {
  return Number.isInteger(value) && !Number.isSafeInteger(value) ? (context?.source ?? value) : value;
}

/**
 * Parses JSON to be shown. An integer that a number cannot hold becomes the text of its digits.
 * @param {string} text
 * @returns {any}
 */
export function parse(text) {
  return /(^|[:,[])-?\d{16,}([,}\]]|$)/.test(text) ? JSON.parse(text, keepDigits) : JSON.parse(text);
}

/** @typedef {Map<string, string>} Members An object's members, in order, each with its value as JSON text. */

/**
 * Takes an object apart, so that what is not edited can be written back byte for byte.
 * @param {string} text A valid JSON object, or null.
 * @returns {Members}
 */
export function membersOf(text) {
  /** @type {Members} */
  const members = new Map();
  let depth = 0;
  let name = "";
  let valueStart = -1;
  for (const { 0: token, index } of text.matchAll(/"[^"\\]*(?:\\.[^"\\]*)*"|[{}[\],:]/g)) {
    if (depth === 1 && valueStart < 0 && token.startsWith('"')) name = JSON.parse(token);
    if (depth === 1 && token === ":") valueStart = index + 1;
    if (depth === 1 && valueStart >= 0 && (token === "," || token === "}")) {
      members.set(name, text.slice(valueStart, index).trim());
      valueStart = -1;
    }
    if (token === "{" || token === "[") depth++;
    if (token === "}" || token === "]") depth--;
  }
  return members;
}

/** @param {Members} members */
export function objectOf(members) {
  return `{${[...members].map(([name, value]) => `${JSON.stringify(name)}:${value}`).join(",")}}`;
}
