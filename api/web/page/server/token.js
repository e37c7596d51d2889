// The token that requests carry. It is kept for the life of the tab, and never put in a URL.

import { ask, labelled } from "../ui/dialog.js";
import { make } from "../ui/dom.js";
import { url } from "./urls.js";

const storageKey = "plat-token";
let token = sessionStorage.getItem(storageKey) ?? "";

/** Whether the server is known to want a token for reads, and for writes. */
export const needsToken = { reads: false, writes: false };

/** Finds that out, even if the page has a token already. A HEAD of /check does no work. */
export async function probe() {
  const [read, write] = await Promise.all(["collections", "check"].map((path) => fetch(url(path), { method: "HEAD" })));
  needsToken.reads = read.status === 401;
  needsToken.writes = write.status === 401;
}

/** @returns {Record<string, string>} */
export function authorization() {
  return token ? { Authorization: `Bearer ${token}` } : {};
}

/** @type {Promise<boolean> | undefined} */
let asking;

/**
 * Returns whether the user gave a token. Requests that are refused together share one question.
 * @param {string} reason
 */
export function askForToken(reason) {
  asking ??= question(reason).finally(() => (asking = undefined));
  return asking;
}

/** @param {string} reason */
async function question(reason) {
  const input = make("input", { type: "password", autocomplete: "off", pattern: "[ -~]*" });
  const answer = await ask("Token", [make("p", {}, reason), labelled("Bearer token", input)], ["Use"]);
  if (!answer) return false;
  token = input.value.trim();
  sessionStorage.setItem(storageKey, token);
  return true;
}
