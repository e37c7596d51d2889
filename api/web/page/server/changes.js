import { authorization } from "./token.js";
import { url } from "./urls.js";

/** @typedef {{collection?: string}} Change It names no collection if events were missed. */

let lastEvent = "";

/**
 * Reads the change feed until it ends, from where it last did. An EventSource would need the token in its URL.
 * @param {AbortSignal} signal
 * @param {() => void} onOpen
 * @param {(change: Change) => void} onChange
 */
export async function readChanges(signal, onOpen, onChange) {
  const headers = { ...authorization(), ...(lastEvent && { "Last-Event-ID": lastEvent }) };
  const response = await fetch(url("changes"), { headers, signal, cache: "no-store" });
  if (!response.ok || !response.body) return;
  onOpen();
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (;;) {
    const part = await reader.read();
    if (part.done) return;
    const lines = (rest + part.value).split("\n");
    rest = lines.pop() ?? "";
    for (const line of lines) {
      if (line.startsWith("id: ")) lastEvent = line.slice("id: ".length);
      if (line.startsWith("data: ")) onChange(JSON.parse(line.slice("data: ".length)));
    }
  }
}
