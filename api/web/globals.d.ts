// Script tags load these, from the server or from a CDN.
interface Window {
  maplibregl: typeof import("maplibre-gl");
  terraDraw: typeof import("terra-draw");
  terraDrawMaplibreGlAdapter: typeof import("terra-draw-maplibre-gl-adapter");
}
