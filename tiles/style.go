package tiles

import (
	"encoding/json"
	"fmt"
)

// object is a JSON object of a style.
type object = map[string]any

// styleSource is what a style calls its tile set.
const styleSource = "plat"

// Style returns a MapLibre style that draws the tile set. Fill in Tiles first.
func (doc *TileJSON) Style() (json.RawMessage, error) {
	layers := []object{{"id": "background", "type": "background", "paint": object{"background-color": "#f7f7f4"}}}
	for i, l := range doc.Layers {
		ink := palette[i%len(palette)]
		color := fmt.Sprintf("#%02x%02x%02x", ink.R, ink.G, ink.B)
		layers = append(layers, styleLayers(l.ID, color)...)
	}
	tiles := object{"type": "vector", "tiles": doc.Tiles, "minzoom": doc.MinZoom, "maxzoom": doc.MaxZoom}
	if doc.Attribution != "" {
		tiles["attribution"] = doc.Attribution
	}
	return json.Marshal(object{
		"version": 8,
		"name":    doc.Name,
		"center":  doc.Center[:2],
		"zoom":    doc.Center[2],
		"sources": object{styleSource: tiles},
		"layers":  layers,
	})
}

// styleLayers returns what draws the polygons, lines and points of one tile layer.
func styleLayers(id, color string) []object {
	layer := func(name, kind, geometry string, paint object) object {
		return object{
			"id":           id + "-" + name,
			"type":         kind,
			"source":       styleSource,
			"source-layer": id,
			"filter":       []any{"==", "$type", geometry},
			"paint":        paint,
		}
	}
	return []object{
		layer("fill", "fill", "Polygon", object{
			"fill-color":   color,
			"fill-opacity": 0.35,
			// The fill has no edge of its own, which would darken every border twice.
			"fill-antialias": false,
		}),
		layer("outline", "line", "Polygon", object{
			"line-color":   color,
			"line-width":   byZoom(6, 0.3, 10, 0.5, 14, 1),
			"line-opacity": 0.6,
		}),
		layer("line", "line", "LineString", object{
			"line-color": color,
			"line-width": byZoom(3, 0.7, 14, 2),
		}),
		layer("point", "circle", "Point", object{
			"circle-color":        color,
			"circle-radius":       byZoom(1, 1.3, 12, 5),
			"circle-stroke-color": "#ffffff",
			"circle-stroke-width": byZoom(4, 0, 8, 1),
		}),
	}
}

// byZoom returns an expression that interpolates between stops, each a zoom and then a value.
func byZoom(stops ...any) []any {
	return append([]any{"interpolate", []any{"linear"}, []any{"zoom"}}, stops...)
}
