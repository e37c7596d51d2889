// The page's requests to Plat, and the token that they carry.

import { byId } from "./dom.js";

/** The server's URL, with a slash last. It may have a path, behind a proxy. */
export const base = new URL("..", import.meta.url).href;

const tokenForm = byId("token-form", HTMLFormElement);
const tokenInput = byId("token", HTMLInputElement);
let token = sessionStorage.getItem("plat-token") ?? "";

/** Whether reading has been refused for want of a token. */
export let readsNeedToken = false;

/** @param {() => void} onChange */
export function enableTokenForm(onChange) {
  byId("token-toggle", HTMLButtonElement).addEventListener("click", () => (tokenForm.hidden = !tokenForm.hidden));
  tokenForm.addEventListener("submit", (event) => {
    event.preventDefault();
    token = tokenInput.value.trim();
    sessionStorage.setItem("plat-token", token);
    tokenForm.hidden = true;
    onChange();
  });
}

/** @returns {Record<string, string>} */
export function authorization() {
  return token ? { Authorization: `Bearer ${token}` } : {};
}

/** @typedef {Record<string, string | number>} Query */

/**
 * @param {string} path
 * @param {Query} [query]
 */
export function url(path, query = {}) {
  const pairs = Object.entries(query).map(([name, value]) => `${name}=${encodeURIComponent(value).replaceAll("%2C", ",").replaceAll("'", "%27")}`);
  return base + path + (pairs.length ? `?${pairs.join("&")}` : "");
}

/** @param {string} name */
export function collectionPath(name) {
  return `collections/${encodeURIComponent(name)}`;
}

/**
 * Returns the error for a failed answer, and asks for a token if that is the cause.
 * @param {number} status
 * @param {string} body
 */
export function refusal(status, body) {
  if (status === 401) {
    tokenForm.hidden = false;
    tokenInput.focus();
  }
  try {
    return new Error(JSON.parse(body).detail);
  } catch {
    return new Error(`The server answered ${status}.`);
  }
}

/**
 * Keeps the digits of an integer that a JavaScript number cannot hold.
 * @param {string} _name
 * @param {unknown} value
 * @param {{source?: string}} [context]
 */
function keepDigits(_name, value, context) {
  return Number.isInteger(value) && !Number.isSafeInteger(value) ? (context?.source ?? value) : value;
}

/**
 * @param {string} address
 * @param {AbortSignal} [signal]
 * @returns {Promise<any>}
 */
export async function getJSON(address, signal) {
  const response = await fetch(address, { headers: authorization(), signal });
  const body = await response.text();
  readsNeedToken ||= response.status === 401;
  if (!response.ok) throw refusal(response.status, body);
  return /\d{16}[,}\]]/.test(body) ? JSON.parse(body, keepDigits) : JSON.parse(body);
}

/**
 * Reads the change feed until it ends. An EventSource would need the token in its URL.
 * @param {AbortSignal} signal
 * @param {() => void} onOpen
 * @param {(change: {collection?: string}) => void} onChange
 */
export async function readChanges(signal, onOpen, onChange) {
  const response = await fetch(url("changes"), { headers: authorization(), signal, cache: "no-store" });
  if (!response.ok || !response.body) return;
  onOpen();
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  for (let rest = "", part; !(part = await reader.read()).done; ) {
    const lines = (rest + part.value).split("\n");
    rest = lines.pop() ?? "";
    for (const line of lines) {
      if (line.startsWith("data: ")) onChange(JSON.parse(line.slice("data: ".length)));
    }
  }
}

/** Finds out whether reads need a token, even if the page has one already. */
export async function probe() {
  readsNeedToken = (await fetch(url("collections"), { method: "HEAD" })).status === 401;
}

/** @param {string} address */
export function curlLine(address) {
  return `curl ${readsNeedToken ? '-H "Authorization: Bearer $PLAT_TOKEN" ' : ""}'${address}'`;
}
