// A script tag loads MapLibre, from the server or from a CDN.
interface Window {
  maplibregl: typeof import("maplibre-gl");
}
