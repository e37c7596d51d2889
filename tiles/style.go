package tiles

import (
	"encoding/json"
	"fmt"
	"image/color"
)

// object is a JSON object of a style.
type object = map[string]any

// styleSource is what a style calls its tile set.
const styleSource = "plat"

// Style returns a MapLibre style that draws the tile set. Fill in Tiles first.
func (doc *TileJSON) Style() (json.RawMessage, error) {
	layers := []object{{"id": "background", "type": "background", "paint": object{"background-color": "#f7f7f4"}}}
	for i, l := range doc.Layers {
		layers = append(layers, styleLayers(&l, palette[i%len(palette)])...)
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
func styleLayers(l *VectorLayer, ink color.NRGBA) []object {
	hex := hexColor(ink)
	layer := func(name, kind, geometry string, paint object) object {
		return object{
			"id":           l.ID + "-" + name,
			"type":         kind,
			"source":       styleSource,
			"source-layer": l.ID,
			"filter":       []any{"==", "$type", geometry},
			"paint":        paint,
		}
	}
	layers := []object{
		layer("fill", "fill", "Polygon", object{
			"fill-color":   hex,
			"fill-opacity": 0.35,
			// The fill has no edge of its own, which would darken every border twice.
			"fill-antialias": false,
		}),
		layer("outline", "line", "Polygon", object{
			"line-color":   hex,
			"line-width":   byZoom(6, 0.3, 10, 0.5, 14, 1),
			"line-opacity": outlineOpacity(l),
		}),
		layer("line", "line", "LineString", object{
			"line-color": hex,
			"line-width": byZoom(3, 0.7, 14, 2),
		}),
	}
	for i, band := range dotBands {
		// QGIS draws a hairline even for a width of 0, in black unless it is told.
		paint := object{"circle-color": hex, "circle-radius": band.radius, "circle-stroke-color": hex}
		if band.rim > 0 {
			paint["circle-stroke-width"] = band.rim
			paint["circle-stroke-color"] = hexColor(color.NRGBA{R: ink.R / 2, G: ink.G / 2, B: ink.B / 2})
		}
		dots := layer(band.name, "circle", "Point", paint)
		dots["minzoom"] = band.minZoom
		if i+1 < len(dotBands) {
			dots["maxzoom"] = dotBands[i+1].minZoom
		}
		layers = append(layers, dots)
	}
	return layers
}

// outlineOpacity fades the outlines at zooms where they would run together, and hide what is dense.
func outlineOpacity(l *VectorLayer) any {
	const full, faint = 0.6, 0.12
	if l.distinctZoom < 2 {
		return full
	}
	return byZoom(l.distinctZoom-2, faint, l.distinctZoom+1, full)
}

// dotBands size the dots. Each is a layer, since QGIS does not follow a radius that depends on the zoom.
// A rim is darker than its dot, or a crowd of them would be paler than a few.
var dotBands = [...]struct {
	name        string
	minZoom     int
	radius, rim float64
}{{"point-world", 0, 1.6, 0}, {"point-country", 4, 2, 0}, {"point-region", 6, 3, 0}, {"point", 9, 4, 1}}

func hexColor(c color.NRGBA) string { return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B) }

// byZoom returns an expression that interpolates between stops, each a zoom and then a value.
func byZoom(stops ...any) []any {
	return append([]any{"interpolate", []any{"linear"}, []any{"zoom"}}, stops...)
}
