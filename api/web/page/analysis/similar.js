// The features most like the selected one.

import { objectOf, parse } from "../server/json.js";
import { geometryOf } from "../server/stored.js";
import { collectionPath } from "../server/urls.js";
import { on } from "../state/events.js";
import { selected } from "../state/selection.js";
import { layers } from "../state/workspace.js";
import { byId, make, onClick, onSubmit, setOptions } from "../ui/dom.js";
import { asDistance, counted, numeral, roundedTo } from "../ui/format.js";
import { Problem } from "../ui/problem.js";
import { panels, tools } from "../ui/tabs.js";
import { answer, labelOf } from "./results.js";

const form = byId("similar-form", HTMLFormElement);
const by = byId("similar-by", HTMLSelectElement);
const values = byId("similar-values", HTMLFieldSetElement);

/** The collection that the list of values was made for. The user's choice stays while that does. */
let listedFor = "";

/** @param {import("../state/layer.js").Layer} layer */
function listValues(layer) {
  const arrays = layer.listable().filter((name) => layer.fields.get(name)?.includes("array"));
  const startsWith = (/** @type {RegExp} */ start) => (/** @type {string} */ name) =>
    start.test(selected?.version?.properties.get(name) ?? "");
  const numbers = layer.numbers().filter(startsWith(/^-?\d/)).filter((name) => !/^f?id$/i.test(name));
  const suggested = numbers.length ? numbers : arrays.filter(startsWith(/^\[-?\d/)).slice(0, 1);
  const chosen = layer.name === listedFor ? chosenValues() : suggested;
  listedFor = layer.name;
  const boxes = [...new Set([...layer.numbers(), ...arrays])].map((name) => {
    const box = make("input", { type: "checkbox", value: name, checked: chosen.includes(name) });
    return make("label", {}, box, name);
  });
  values.replaceChildren(...boxes);
}

function chosenValues() {
  return [...values.querySelectorAll("input")].filter((box) => box.checked).map((box) => box.value);
}

function selectedLabel() {
  return labelOf({ id: selected?.id, properties: parse(objectOf(selected?.version?.properties ?? new Map())) });
}

function showOptions() {
  values.hidden = by.value !== "values";
  byId("similar-turn", HTMLElement).hidden = by.value !== "shape";
}

function draw() {
  const layer = layers.get(selected?.collection ?? "");
  form.hidden = !layer;
  const subject = byId("similar-to", HTMLElement);
  subject.textContent = layer ? `Like ${selectedLabel()} in ${layer.name}:` : "Select a feature first.";
  if (!layer) return;
  const type = geometryOf(selected?.version)?.type ?? "";
  const ways = ["values"];
  if (type.endsWith("Polygon")) ways.unshift("shape");
  if (type.endsWith("LineString")) ways.unshift("route");
  setOptions(by, ways.map((way) => [way, `by ${way}`]), layer.name === listedFor ? by.value : ways[0]);
  listValues(layer);
  showOptions();
}

async function find() {
  if (!selected) return;
  const { collection, id } = selected;
  const label = selectedLabel();
  const way = by.value;
  if (way === "values" && !chosenValues().length) throw new Problem("Choose at least one numeric property to compare.");
  const query = {
    feature: `${collection}/${id}`,
    by: way,
    values: way === "values" ? chosenValues().join(",") : undefined,
    orientation: way === "shape" && byId("similar-fixed", HTMLInputElement).checked ? "fixed" : undefined,
    k: byId("similar-k", HTMLInputElement).value,
    "exclude-self": "true",
    filter: layers.get(collection)?.condition,
  };
  await answer({
    collection,
    name: `${collection}-similar`,
    call: { path: collectionPath(collection, "similar"), query },
    summarise: ({ features, numberSkipped }) => {
      const skipped = numberSkipped ? `; ${numberSkipped.toLocaleString()} could not be compared` : "";
      return `The ${counted(features.length, "feature")} most like ${label} by ${way}${skipped}`;
    },
    measure: ({ distance = 0 }) => (way === "route" ? asDistance(distance) : numeral(roundedTo(distance, 3))),
  });
}

export function enableSimilar() {
  on(["selection"], draw);
  by.addEventListener("change", showOptions);
  onSubmit(form, find);
  onClick("find-similar", () => {
    draw();
    panels.open("analysis");
    tools.open("similar");
    by.focus();
    return find();
  });
}
