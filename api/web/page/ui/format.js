// Values as people read them.

/** @param {unknown} value */
export function asText(value) {
  if (value === null || value === undefined) return "";
  return typeof value === "object" ? JSON.stringify(value) : String(value);
}

/**
 * @param {string} text
 * @param {number} most
 */
export function shortened(text, most) {
  return text.length > most ? `${text.slice(0, most)}…` : text;
}

/**
 * @param {number} count
 * @param {string} noun
 */
export function counted(count, noun) {
  return `${count.toLocaleString()} ${noun}${count === 1 ? "" : "s"}`;
}

/**
 * Rounds to so many significant digits, but never past the decimal point.
 * @param {number} value
 * @param {number} digits
 */
export function roundedTo(value, digits) {
  return Math.abs(value) >= 10 ** digits ? Math.round(value) : Number(value.toPrecision(digits));
}

/**
 * Spells a number in full. Up to four digits go ungrouped, so that a year looks like one.
 * @param {number} value
 */
export function numeral(value) {
  const size = Math.abs(value);
  if (size >= 1e21 || (size < 1e-6 && size > 0)) return String(value);
  return value.toLocaleString(undefined, { useGrouping: size >= 10000, maximumFractionDigits: 20 });
}

/** @param {number} metres */
export function asDistance(metres) {
  return metres < 1000 ? `${Math.round(metres)} m` : `${(metres / 1000).toFixed(1)} km`;
}

/** @param {number} bytes */
export function asSize(bytes) {
  return bytes < 1e6 ? `${Math.ceil(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}
