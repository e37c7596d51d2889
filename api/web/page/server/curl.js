// The curl line of each action, at the foot of the page.

import { byId, copyButton, make, onClick } from "../ui/dom.js";
import { needsToken } from "./token.js";
import { escaped, pairsOf, url } from "./urls.js";

/** @import { Call } from "./request.js" */

const mostKept = 20;
const lines = byId("curl-lines", HTMLElement);

/** @param {string} text */
function quoted(text) {
  return /^[\w./:=@-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

/**
 * A GET's longer parameters are left for curl to encode, so that a filter can be read.
 * @param {Call} call
 */
function addressWords({ method, path, query = {} }) {
  const plain = { ...query };
  const words = [];
  for (const [name, value] of pairsOf(query)) {
    if (method || escaped(value) === value) continue;
    delete plain[name];
    words.push("--data-urlencode", quoted(`${name}=${value}`));
  }
  return [...(words.length ? ["-G"] : []), quoted(url(path, plain)), ...words];
}

/** @param {string[]} names */
function fileWords(names) {
  // curl would take brackets in a file's name for a pattern, and a comma or semicolon in a form's for syntax.
  if (names.length === 1) return [...(/[[{]/.test(names[0]) ? ["-g"] : []), "-T", quoted(names[0])];
  return names.flatMap((name) => ["-F", quoted(`file=@"${name.replace(/["\\]/g, "\\$&")}"`)]);
}

/** @param {Call} call */
function curlLine(call) {
  const words = ["curl"];
  const impliedMethod = call.files?.length === 1 ? "PUT" : undefined;
  if (call.method && call.method !== impliedMethod) words.push("-X", call.method);
  if (call.method ? needsToken.writes : needsToken.reads) words.push("-H", '"Authorization: Bearer $PLAT_TOKEN"');
  for (const [name, value] of Object.entries(call.headers ?? {})) words.push("-H", quoted(`${name}: ${value}`));
  if (call.files) words.push(...fileWords(call.files.map((file) => file.name)));
  if (call.saveAs) words.push("-o", quoted(call.saveAs));
  words.push(...addressWords(call));
  if (call.body) words.push("-d", quoted(call.body));
  return words.join(" ");
}

/** @param {Call} call */
export function showCurl(call) {
  const line = curlLine(call);
  if (lines.querySelector("code")?.textContent === line) return;
  const code = make("code", {}, line);
  lines.prepend(make("li", {}, code, copyButton(code)));
  if (lines.children.length > mostKept) lines.lastElementChild?.remove();
}

export function enableCurlHistory() {
  const toggle = byId("curl-toggle", HTMLButtonElement);
  onClick("curl-toggle", () => (toggle.ariaExpanded = String(lines.classList.toggle("open"))));
}
