// Package encode writes features, pairs and counts to a call's reply, as GeoJSON or CSV.
//
// It appends to the reply's buffer without reflection. A feature that is shown as it is stored allocates nothing.
package encode

import (
	"context"
	"slices"

	"plat/api/internal/call"
	"plat/features"
	"plat/internal/geometry/geo"
	"plat/internal/props"
	"plat/internal/store/page"
)

// View is how each stored feature is to be shown.
type View struct {
	System *call.System
	// Properties is nil for all of them.
	Properties []string
	// Clip, unless nil, is the box to cut geometries to.
	Clip *features.Box

	// chosen is Properties as a set, and kept the room for one feature's. Both come with the first feature.
	chosen props.Names
	kept   []byte
}

func (v *View) asStored() bool {
	return v.System.FromLonLat == nil && v.Properties == nil && v.Clip == nil
}

func (v *View) appendGeoJSON(ctx context.Context, dst []byte, record features.Record) ([]byte, error) {
	if v.asStored() {
		return record.AppendGeoJSON(dst), nil
	}
	item, err := v.item(ctx, record)
	if err != nil {
		return dst, err
	}
	return item.AppendGeoJSON(dst), nil
}

// item returns a feature as the view shows it. It is good until the next call.
func (v *View) item(ctx context.Context, record features.Record) (page.Item, error) {
	item := page.Record(record).Item()
	if v.Clip != nil {
		clipped, err := record.ClipContext(ctx, *v.Clip)
		if err != nil {
			return page.Item{}, err
		}
		item.Geometry = flat(&clipped)
	}
	if v.System.FromLonLat != nil {
		item.Geometry = converted(item.Geometry, v.System)
	}
	if v.Properties != nil {
		if v.chosen == nil {
			v.chosen = props.Choose(v.Properties)
		}
		v.kept = v.chosen.AppendChosen(v.kept[:0], item.Properties)
		item.Properties = v.kept
	}
	return item, nil
}

// columns returns those of a collection's properties that the view shows, each once and in the view's order.
func (v *View) columns(all []string) []string {
	if v.Properties == nil {
		return all
	}
	unplaced := props.Choose(all)
	var chosen []string
	for _, name := range v.Properties {
		if _, ok := unplaced[name]; ok {
			chosen = append(chosen, name)
			delete(unplaced, name)
		}
	}
	return chosen
}

// flat opens a geometry for encoding. What it returns must not be changed.
func flat(g *features.Geometry) geo.Geometry { return *geo.Unseal((*geo.Sealed)(g)) }

// converted returns a copy of a lon/lat geometry in another system.
func converted(g geo.Geometry, system *call.System) geo.Geometry {
	g.XY = slices.Clone(g.XY)
	for i, p := range g.XY {
		g.XY[i].X, g.XY[i].Y = system.FromLonLat(p.X, p.Y)
	}
	g.Members = slices.Clone(g.Members)
	for i, member := range g.Members {
		g.Members[i] = converted(member, system)
	}
	return g
}
