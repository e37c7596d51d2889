// The features nearest to a click.

import { show } from "../map/overlays.js";
import { addGesture } from "../map/pointer.js";
import { rounded } from "../map/view.js";
import { collectionPath } from "../server/urls.js";
import { active } from "../state/workspace.js";
import { byId } from "../ui/dom.js";
import { asDistance, counted } from "../ui/format.js";
import { inUse } from "../ui/tabs.js";
import { answer } from "./results.js";

/** @param {import("maplibre-gl").MapMouseEvent} click */
async function findNearest({ lngLat }) {
  if (!active) return;
  const point = lngLat.wrap().toArray().map(rounded);
  show("asked", [{ type: "Point", coordinates: point }]);
  const query = { point: point.join(","), k: byId("nearest-k", HTMLInputElement).value, filter: active.condition };
  await answer({
    collection: active.name,
    name: `${active.name}-nearest`,
    call: { path: collectionPath(active.name, "nearest"), query },
    summarise: ({ features }) => `The nearest ${counted(features.length, "feature")}`,
    measure: ({ distance = 0 }) => asDistance(distance),
  });
}

export function enableNearest() {
  addGesture({ inUse: () => inUse("nearest"), onClick: findNearest });
}
