package cql2json

import (
	"encoding/json"
	"strings"

	"plat/internal/geometry/geo"
)

// geometry writes a GeoJSON geometry as WKT, whose parser then checks its structure.
func (w *writer) geometry(g any) {
	o, _ := g.(map[string]any)
	name, _ := o["type"].(string)
	kind := geo.ParseKind(name)
	parts, ok := o["coordinates"].([]any)
	if kind == geo.KindCollection {
		parts, ok = o["geometries"].([]any)
	}
	if kind == geo.KindNone || !ok {
		w.fail(g, "this is not a GeoJSON geometry")
		return
	}
	w.WriteString(strings.ToUpper(kind.String()))
	switch {
	case len(parts) == 0:
		w.WriteString(" EMPTY")
	case kind == geo.KindCollection:
		w.list(parts, ", ", w.geometry)
	case kind == geo.KindPoint:
		w.list([]any{parts}, "", w.coordinates)
	default:
		w.coordinates(parts)
	}
}

// coordinates writes a position, or lists of them.
func (w *writer) coordinates(part any) {
	items, _ := part.([]any)
	if len(items) == 0 {
		w.fail(part, "coordinates are needed here")
		return
	}
	if _, isPosition := items[0].(json.Number); !isPosition {
		w.list(items, ", ", w.coordinates)
		return
	}
	for i, item := range items {
		number, ok := item.(json.Number)
		if !ok {
			w.fail(part, "a position has only numbers")
		}
		if i > 0 {
			w.WriteByte(' ')
		}
		w.WriteString(number.String())
	}
}
