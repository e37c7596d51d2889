/**
 * Reports whether a type in a collection's schema is one of numbers.
 * @param {string} type
 */
export function isNumeric(type) {
  return type === "integer" || type === "number";
}
