// The list of collections, and the active one's colours.

import { isBasemapShown, showBasemap } from "./map/basemap.js";
import { zoomToLayers } from "./map/view.js";
import { emit, on } from "./state/events.js";
import { activate, active, layers } from "./state/workspace.js";
import { asChoices, byId, make, refill, setOptions } from "./ui/dom.js";

/** @import { Layer } from "./state/layer.js" */

/** No property in the list has a comma. */
const byJoin = ",join";

const colourSelect = byId("colour-by", HTMLSelectElement);
const basemapToggle = byId("show-basemap", HTMLInputElement);

/** @param {Layer} layer */
function row(layer) {
  const { name, description: { title, count, problem } } = layer;
  const toggle = make("input", { type: "checkbox", name: `show ${name}`, ariaLabel: `Show ${title}` });
  toggle.checked = layer.visible;
  toggle.style.accentColor = layer.colour;
  toggle.addEventListener("change", () => {
    layer.visible = toggle.checked;
    emit("layers");
  });
  const chooser = make("button", { className: "plain name", name: `choose ${name}`, title: name }, title);
  chooser.addEventListener("click", () => activate(layer));
  const zoom = make("button", { className: "plain", name: `zoom ${name}`, ariaLabel: `Zoom to ${title}` }, "Zoom");
  zoom.addEventListener("click", () => zoomToLayers([layer]));
  const size = `${layer.condition ? "filtered · " : ""}${count.toLocaleString()}`;
  const tally = make("span", { className: "count", title: problem ?? "Features" }, problem ? "damaged" : size);
  return make("li", { ariaCurrent: layer === active ? "true" : null }, toggle, chooser, tally, zoom);
}

function draw() {
  refill(byId("collections", HTMLElement), [...layers.values()].map(row));
  basemapToggle.checked = isBasemapShown();
  document.body.classList.toggle("empty", !active);
  const title = active?.description.title ?? "";
  for (const heading of document.querySelectorAll(".active-title")) heading.textContent = title;
  if (!active) return;
  /** @type {import("./ui/dom.js").Choice[]} */
  const choices = [["", "nothing"], ...asChoices([...active.listable(), ...active.measures()])];
  if (active.join) choices.push([byJoin, `join with ${active.join.right}`]);
  setOptions(colourSelect, choices, active.join ? byJoin : active.colourBy);
}

function chooseColours() {
  if (!active || colourSelect.value === byJoin) return;
  active.colourBy = colourSelect.value;
  active.join = null;
  active.visible = true;
  emit("layers");
}

export function enableLayerList() {
  on(["layers", "active", "fields", "condition"], draw);
  colourSelect.addEventListener("change", chooseColours);
  basemapToggle.addEventListener("change", () => {
    showBasemap(basemapToggle.checked);
    emit("layers");
  });
}
