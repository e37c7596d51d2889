// The page's requests to Plat.

import { withdraw } from "../ui/notices.js";
import { Problem, wasCancelled } from "../ui/problem.js";
import { showCurl } from "./curl.js";
import { parse } from "./json.js";
import { askForToken, authorization } from "./token.js";
import { url } from "./urls.js";

/**
 * @typedef {object} Call
 * @property {string} path
 * @property {import("./urls.js").Query} [query]
 * @property {"HEAD" | "PUT" | "POST" | "PATCH" | "DELETE"} [method] Left out for a GET.
 * @property {Record<string, string>} [headers]
 * @property {string} [body]
 * @property {File[]} [files] One file, or the parts of one, in place of a body.
 * @property {string} [saveAs] The name of the file that the answer becomes.
 * @property {(sent: number, total: number) => void} [onProgress] Of the files.
 * @property {AbortSignal} [signal]
 * @property {boolean} [quiet] It is no action of the user's, and so shows no curl line.
 */

export const noConnection = "The connection to the server failed.";
const noToken = "That needs a token, so it was not done.";

/** An answer with an error status. */
export class Refusal extends Problem {
  /**
   * @param {number} status
   * @param {string} body
   */
  constructor(status, body) {
    super(detailOf(body) ?? `The server answered ${status}.`);
    this.status = status;
  }
}

/**
 * @param {string} body
 * @returns {string | undefined}
 */
function detailOf(body) {
  try {
    return JSON.parse(body).detail;
  } catch {
    return undefined;
  }
}

/**
 * @param {unknown} error
 * @param {...number} statuses
 * @returns {error is Refusal}
 */
export function isRefusal(error, ...statuses) {
  return error instanceof Refusal && statuses.includes(error.status);
}

/**
 * XMLHttpRequest, because fetch does not report an upload's progress.
 * @param {Call} call
 * @param {File[]} files
 * @returns {Promise<Response>}
 */
function sendFiles({ method = "PUT", path, query, signal, onProgress }, files) {
  const form = new FormData();
  for (const file of files) form.append("file", file);
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const request = new XMLHttpRequest();
    request.open(method, url(path, query));
    for (const [name, value] of Object.entries(authorization())) request.setRequestHeader(name, value);
    request.upload.onprogress = ({ loaded, total }) => onProgress?.(loaded, total);
    request.onload = () => resolve(new Response(request.response, { status: request.status }));
    request.onerror = () => reject(new TypeError("the upload failed"));
    request.onabort = () => reject(signal?.reason);
    signal?.addEventListener("abort", () => request.abort());
    request.send(files.length > 1 ? form : files[0]);
  });
}

/**
 * Says what a failure of the network means.
 * @template T
 * @param {Promise<T>} transfer
 * @param {AbortSignal} [signal] The transfer's, where its error would not tell that it was stopped.
 */
export async function connected(transfer, signal) {
  try {
    return await transfer;
  } catch (error) {
    signal?.throwIfAborted();
    if (wasCancelled(error)) throw error;
    throw new Problem(noConnection, { cause: error });
  }
}

/** @param {Call} call */
function attempt(call) {
  if (call.files) return sendFiles(call, call.files);
  const { method, body, signal } = call;
  return fetch(url(call.path, call.query), { method, body, signal, headers: { ...authorization(), ...call.headers } });
}

/**
 * Returns why another token would help, or "" if it would not.
 * @param {Refusal} refusal
 * @param {Call} call
 */
function tokenWanted({ status, message }, { method }) {
  // The answer to a HEAD has no message.
  const readsOnly = message.includes("allows only reading") || method === "HEAD";
  if (status === 403 && readsOnly) return "This needs the write token.";
  if (status !== 401) return "";
  return authorization().Authorization ? "The server refused the token." : "The server needs a token for this.";
}

/**
 * Returns a successful answer, or throws a Refusal. If a token is wanted, it asks for one and tries again.
 * @param {Call} call
 */
export async function send(call) {
  if (!call.quiet) showCurl(call);
  for (;;) {
    const response = await connected(attempt(call));
    if (response.ok) return response;
    const refusal = new Refusal(response.status, await connected(response.text()));
    const reason = tokenWanted(refusal, call);
    if (!reason) throw refusal;
    const given = await askForToken(reason);
    if (!given) throw new Problem(noToken);
    withdraw(noToken);
  }
}

/**
 * @param {Call} call
 * @returns {Promise<any>}
 */
export async function getJSON(call) {
  const response = await send(call);
  const text = await connected(response.text());
  call.signal?.throwIfAborted();
  return parse(text);
}
