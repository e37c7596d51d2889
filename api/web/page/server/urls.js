// The addresses of Plat's routes.

import { Problem } from "../ui/problem.js";

/** The server's URL, with a slash last. It may have a path, behind a proxy. */
export const base = new URL("../..", import.meta.url).href;

/** @typedef {Record<string, string | number | undefined>} Query Parameters that are undefined are left out. */

/**
 * @param {Query} query
 * @returns {[string, string][]}
 */
export function pairsOf(query) {
  return Object.entries(query).filter(([, value]) => value !== undefined).map(([name, value]) => [name, String(value)]);
}

/**
 * Percent-encodes all but what a URL may show as it is.
 * @param {string} text
 */
export function escaped(text) {
  return encodeURIComponent(text.toWellFormed()).replace(/%2C|%2F|%3A/g, decodeURIComponent).replaceAll("'", "%27");
}

/**
 * @param {string} path
 * @param {Query} [query]
 */
export function url(path, query = {}) {
  const pairs = pairsOf(query).map(([name, value]) => `${escaped(name)}=${escaped(value)}`);
  return base + path + (pairs.length ? `?${pairs.join("&")}` : "");
}

/**
 * @param {string} name
 * @param {...string} rest The segments below it.
 */
export function collectionPath(name, ...rest) {
  const segments = [name, ...rest];
  // A browser would resolve these, however they are encoded, and so ask for something else.
  const dots = segments.find((segment) => segment === "." || segment === "..");
  if (dots) throw new Problem(`A browser cannot ask for something that is called "${dots}".`);
  return ["collections", ...segments.map(encodeURIComponent)].join("/");
}
