package tiles

import (
	"encoding/json"
	"fmt"
)

// Style returns a MapLibre style that draws the tile set. Fill in Tiles first.
func (doc *TileJSON) Style() (json.RawMessage, error) {
	type object = map[string]any
	const source = "plat"
	layers := []object{{"id": "background", "type": "background", "paint": object{"background-color": "#f7f7f4"}}}
	byZoom := func(stops ...any) []any {
		return append([]any{"interpolate", []any{"linear"}, []any{"zoom"}}, stops...)
	}
	for i, l := range doc.Layers {
		ink := palette[i%len(palette)]
		color := fmt.Sprintf("#%02x%02x%02x", ink.R, ink.G, ink.B)
		add := func(name, kind, geometry string, paint object) {
			layers = append(layers, object{
				"id": l.ID + "-" + name, "type": kind, "source": source, "source-layer": l.ID,
				"filter": []any{"==", "$type", geometry}, "paint": paint,
			})
		}
		// The fill has no edge of its own, which would darken every border twice.
		add("fill", "fill", "Polygon", object{"fill-color": color, "fill-opacity": 0.35, "fill-antialias": false})
		add("outline", "line", "Polygon", object{"line-color": color, "line-width": byZoom(6, 0.3, 10, 0.5, 14, 1), "line-opacity": 0.6})
		add("line", "line", "LineString", object{"line-color": color, "line-width": byZoom(3, 0.7, 14, 2)})
		add("point", "circle", "Point", object{
			"circle-color": color, "circle-radius": byZoom(1, 1.3, 12, 5), "circle-stroke-color": "#ffffff", "circle-stroke-width": byZoom(4, 0, 8, 1),
		})
	}
	tiles := object{"type": "vector", "tiles": doc.Tiles, "minzoom": doc.MinZoom, "maxzoom": doc.MaxZoom}
	if doc.Attribution != "" {
		tiles["attribution"] = doc.Attribution
	}
	return json.Marshal(object{
		"version": 8, "name": doc.Name, "center": doc.Center[:2], "zoom": doc.Center[2], "sources": object{source: tiles}, "layers": layers,
	})
}
