// Joining the active collection with another.

import { emit, on } from "../state/events.js";
import { active, layers, readFields } from "../state/workspace.js";
import { joinCall } from "../style/joined.js";
import { byId, onSubmit, setOptions } from "../ui/dom.js";
import { inUse, onToolChange } from "../ui/tabs.js";
import { aggregatesOf, deliver } from "./derived.js";

const form = byId("join-form", HTMLFormElement);
const predicate = byId("predicate", HTMLSelectElement);
const distance = byId("distance", HTMLInputElement);
const right = byId("right", HTMLSelectElement);
const aggregate = byId("join-aggregate", HTMLSelectElement);
const output = byId("join-output", HTMLSelectElement);

async function draw() {
  if (!inUse("join")) return;
  const all = [...layers.values()];
  const other = all.find((layer) => layer !== active);
  setOptions(right, all.map(({ name, description }) => [name, description.title]), right.value || other?.name);
  byId("distance-row", HTMLElement).hidden = predicate.value !== "dwithin";
  const chosen = layers.get(right.value);
  if (chosen) await readFields(chosen);
  setOptions(aggregate, aggregatesOf(layers.get(right.value)));
}

/** @param {string} button */
async function run(button) {
  if (!active) return;
  const join = {
    right: right.value,
    predicate: predicate.value,
    distance: predicate.value === "dwithin" ? distance.value : "",
    aggregate: aggregate.value,
  };
  if (button === "colour") {
    active.join = join;
    active.colourBy = "";
    active.visible = true;
    emit("layers");
    return;
  }
  const { path, query } = joinCall(active, join);
  const aggregates = output.value === "features" ? join.aggregate || undefined : undefined;
  const call = { path, query: { ...query, output: output.value, aggregate: aggregates } };
  await deliver(form, button, call, `${active.name}-${join.right}`);
}

export function enableJoin() {
  on(["layers", "active"], draw);
  onToolChange(draw);
  predicate.addEventListener("change", draw);
  right.addEventListener("change", draw);
  onSubmit(form, run);
}
