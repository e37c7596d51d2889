// The GeoJSON that the page itself draws over the collections.

import { map } from "./map.js";

/** From the bottom up. */
const looks = {
  tree: { colour: "#6b46c1", opacity: 0.03, width: 1, radius: 4 },
  found: { colour: "#e0245e", opacity: 0.2, width: 1.8, radius: 5.5 },
  asked: { colour: "#1f2933", opacity: 0.04, width: 1.2, radius: 5.5 },
  selected: { colour: "#101820", opacity: 0.12, width: 2.5, radius: 7 },
  snap: { colour: "#00a37a", opacity: 0, width: 1, radius: 7 },
};

export function addOverlays() {
  for (const [source, { colour, opacity, width, radius }] of Object.entries(looks)) {
    map.addSource(source, { type: "geojson", data: { type: "FeatureCollection", features: [] }, maxzoom: 22 });
    map.addLayer({
      id: `${source}-fill`, source, type: "fill", filter: ["==", "$type", "Polygon"],
      paint: { "fill-color": colour, "fill-opacity": opacity },
    });
    map.addLayer({ id: `${source}-line`, source, type: "line", paint: { "line-color": colour, "line-width": width } });
    map.addLayer({
      id: `${source}-point`, source, type: "circle", filter: ["==", "$type", "Point"],
      paint: {
        "circle-color": colour, "circle-radius": radius, "circle-stroke-color": "#fff", "circle-stroke-width": 1.5,
      },
    });
  }
}

/**
 * @param {keyof typeof looks} overlay
 * @param {(GeoJSON.Geometry | null)[]} geometries
 */
export function show(overlay, geometries) {
  const source = map.getSource(overlay);
  if (!(source instanceof window.maplibregl.GeoJSONSource)) return;
  source.setData({
    type: "FeatureCollection",
    features: geometries.flatMap((geometry) => (geometry ? [{ type: "Feature", geometry, properties: {} }] : [])),
  });
}
