// Uniting the active collection's features, by a property.

import { collectionPath } from "../server/urls.js";
import { on } from "../state/events.js";
import { active } from "../state/workspace.js";
import { asChoices, byId, onSubmit, setOptions } from "../ui/dom.js";
import { aggregatesOf, deliver } from "./derived.js";

const form = byId("dissolve-form", HTMLFormElement);
const by = byId("dissolve-by", HTMLSelectElement);
const aggregate = byId("dissolve-aggregate", HTMLSelectElement);

function draw() {
  setOptions(by, [["", "all as one"], ...asChoices(active?.listable() ?? [])]);
  setOptions(aggregate, aggregatesOf(active));
}

/** @param {string} button */
async function run(button) {
  if (!active) return;
  const query = { by: by.value || undefined, aggregate: aggregate.value || undefined, filter: active.condition };
  const name = by.value ? `${active.name}-by-${by.value}` : `${active.name}-dissolved`;
  await deliver(form, button, { path: collectionPath(active.name, "dissolve"), query }, name);
}

export function enableDissolve() {
  on(["active", "fields"], draw);
  onSubmit(form, run);
}
