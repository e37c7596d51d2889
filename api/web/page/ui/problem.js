/** A failure that the user can understand and act on, as opposed to a fault of the page. */
export class Problem extends Error {}

/** @param {unknown} error */
export function wasCancelled(error) {
  return error instanceof DOMException && error.name === "AbortError";
}
