// How the parts of the page hear of changes to what they share.

/**
 * - layers: the list, or what a layer shows or how
 * - active: another layer is the one that is worked on
 * - fields: a layer's properties have been read
 * - condition: a layer's filter, search or order
 * - data: the server's features, in the named collections
 * - selection: another feature is selected, or none
 * - version: the selected feature's content
 * - history: what can be undone
 * @typedef {"layers" | "active" | "fields" | "condition" | "data" | "selection" | "version" | "history"} Topic
 */

/** @typedef {(collections: string[]) => unknown} Listener */

/** @type {{topics: Topic[], listener: Listener}[]} */
const subscriptions = [];

/**
 * @param {Topic[]} topics
 * @param {Listener} listener
 */
export function on(topics, listener) {
  subscriptions.push({ topics, listener });
}

/**
 * @param {Topic} topic
 * @param {string[]} [collections] Those that it concerns.
 */
export function emit(topic, collections = []) {
  for (const { topics, listener } of subscriptions) {
    if (topics.includes(topic)) listener(collections);
  }
}
