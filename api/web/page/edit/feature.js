// The panel of the selected feature, apart from its form.

import { map } from "../map/map.js";
import { zoomToGeometries } from "../map/view.js";
import { geometryOf } from "../server/stored.js";
import { on } from "../state/events.js";
import { selected } from "../state/selection.js";
import { byId, onClick } from "../ui/dom.js";
import { inUse, panels } from "../ui/tabs.js";
import { save } from "./history.js";

function draw() {
  byId("no-feature", HTMLElement).hidden = Boolean(selected);
  byId("one-feature", HTMLElement).hidden = !selected;
  if (!selected) return;
  byId("feature-name", HTMLElement).textContent = `${selected.collection} / ${selected.id}`;
  // The table, and a list of results, stay in view while the user goes through them.
  const browsing = panels.current === "table" || inUse("similar") || document.activeElement?.closest("#result");
  if (!browsing) panels.open("feature");
}

/** It does not ask first, since it can be undone. */
async function remove() {
  if (!selected) return;
  const deleted = await save(selected, () => null);
  if (deleted) map.getCanvas().focus();
}

export function enableFeaturePanel() {
  on(["selection"], draw);
  onClick("zoom-to-feature", () => zoomToGeometries([geometryOf(selected?.version)]));
  onClick("delete-feature", remove);
}
