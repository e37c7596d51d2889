// The legend of each layer that is coloured.

import { map } from "../map/map.js";
import { on } from "../state/events.js";
import { visibleLayers } from "../state/workspace.js";
import { byId, make } from "../ui/dom.js";

const legend = byId("legend", HTMLDetailsElement);

/** @param {import("./scale.js").Entry} entry */
function row({ label, colour, count }) {
  const swatch = make("i", {});
  swatch.style.background = colour;
  const tally = make("span", { className: "count" }, count?.toLocaleString() ?? "");
  return make("li", {}, swatch, make("span", { className: "label", title: label }, label), tally);
}

/** @param {import("../state/layer.js").Layer} layer */
function block({ description, scale }) {
  const heading = make("h3", {}, `${description.title}: ${scale?.title ?? "working…"}`);
  return make("div", {}, heading, make("ul", {}, ...(scale?.legend ?? []).map(row)));
}

function draw() {
  const coloured = visibleLayers().filter((layer) => layer.colourBy || layer.join);
  legend.hidden = !coloured.length;
  byId("legends", HTMLElement).replaceChildren(...coloured.map(block));
}

export function enableLegend() {
  // On a phone it would cover much of the map.
  legend.open = map.getContainer().clientHeight > 400;
  on(["layers"], draw);
}
