// The search box, which narrows the table and the tiles as one types.

import { emit, on } from "../state/events.js";
import { active } from "../state/workspace.js";
import { asChoices, byId, setOptions } from "../ui/dom.js";
import { afterPause } from "../ui/pace.js";

const input = byId("search", HTMLInputElement);
const property = byId("search-in", HTMLSelectElement);
const match = byId("search-match", HTMLSelectElement);

function listProperties() {
  const names = [...(active?.fields.keys() ?? [])].filter(Boolean);
  setOptions(property, [["", "any property"], ...asChoices(names)], active?.search.property);
}

function draw() {
  input.value = active?.search.text ?? "";
  match.value = active?.search.prefix ? "start" : "anywhere";
  listProperties();
}

export function enableSearch() {
  /** @type {Set<string>} The collections whose search has changed since the last pause. */
  const changed = new Set();
  const announce = afterPause(150, () => {
    emit("condition", [...changed]);
    changed.clear();
  });
  const read = () => {
    if (!active) return;
    active.search = { text: input.value, property: property.value, prefix: match.value === "start" };
    changed.add(active.name);
    announce();
  };
  for (const control of [input, property, match]) control.addEventListener("input", read);
  on(["active", "condition"], draw);
  on(["fields"], listProperties);
}
