// Reading and writing one feature. Every write is conditional, so that none overwrites what the page has not seen.

import { membersOf, objectOf } from "./json.js";
import { connected, isRefusal, send } from "./request.js";
import { collectionPath } from "./urls.js";

/**
 * @typedef {object} Content A feature, with each part as JSON text.
 * @property {string} [id]
 * @property {string} geometry
 * @property {import("./json.js").Members} properties
 */

/** @typedef {Content & {tag: string}} Version */

/**
 * @typedef {object} Stored A feature of the server's, as the page last saw it.
 * @property {string} collection
 * @property {string} id As in a path.
 * @property {Version | null} version Null if there is no such feature.
 */

/** Stored geometry is already cut where it should be, and a drawn edge goes the way that it was seen to. */
const asDrawn = { antimeridian: "keep" };

/**
 * Returns the version in an answer's ETag, without the marks that compression adds, at Plat or at a proxy.
 * @param {Response} response
 */
function tagOf(response) {
  return (response.headers.get("ETag") ?? "").replace(/^W\//, "").replace(/-gzip"$/, '"');
}

/** @param {Content} content */
function asFeature({ id, geometry, properties }) {
  return `{"type":"Feature",${id ? `"id":${id},` : ""}"geometry":${geometry},"properties":${objectOf(properties)}}`;
}

/**
 * @param {string} collection
 * @param {string} id
 * @param {{quiet?: boolean, signal?: AbortSignal}} [options]
 * @returns {Promise<Version | null>}
 */
export async function read(collection, id, options) {
  try {
    const response = await send({ path: collectionPath(collection, "items", id), ...options });
    const members = membersOf(await connected(response.text()));
    const properties = membersOf(members.get("properties") ?? "null");
    return { id: members.get("id"), geometry: members.get("geometry") ?? "null", properties, tag: tagOf(response) };
  } catch (error) {
    if (isRefusal(error, 404)) return null;
    throw error;
  }
}

/**
 * Returns what a write has left. That is what was sent, unless the server mended it, as at the antimeridian.
 * @param {string} collection
 * @param {string} id
 * @param {Version} sent
 * @param {boolean} mended
 */
async function asStored(collection, id, sent, mended) {
  // The write stands even if this read fails.
  const stored = mended ? await read(collection, id, { quiet: true }).catch(() => null) : null;
  return stored?.tag === sent.tag ? stored : sent;
}

/**
 * @param {string} collection
 * @param {Content} content
 * @returns {Promise<Stored>}
 */
export async function create(collection, content) {
  const path = collectionPath(collection, "items");
  const response = await send({ method: "POST", path, query: asDrawn, body: asFeature(content) });
  const answer = membersOf(await connected(response.text()));
  // The server numbers a new feature, so its id is the same as JSON and in a path.
  const id = answer.get("id") ?? "";
  const mended = (answer.get("warnings") ?? "[]") !== "[]";
  return { collection, id, version: await asStored(collection, id, { ...content, id, tag: tagOf(response) }, mended) };
}

/**
 * Replaces the version that was seen with new content, or with null deletes it. If the server has another
 * version by now, it throws a Refusal with the status 412 or 404.
 * @param {Stored} stored
 * @param {Content | null} content
 * @returns {Promise<Version | null>}
 */
export async function write({ collection, id, version }, content) {
  const path = collectionPath(collection, "items", id);
  /** @type {Record<string, string>} */
  const headers = version ? { "If-Match": version.tag } : { "If-None-Match": "*" };
  if (!content) {
    await send({ method: "DELETE", path, headers });
    return null;
  }
  const response = await send({ method: "PUT", path, query: asDrawn, headers, body: asFeature(content) });
  return asStored(collection, id, { ...content, tag: tagOf(response) }, response.headers.has("Plat-Warning"));
}

/**
 * @param {Content | null | undefined} content
 * @returns {GeoJSON.Geometry | null}
 */
export function geometryOf(content) {
  return JSON.parse(content?.geometry ?? "null");
}
