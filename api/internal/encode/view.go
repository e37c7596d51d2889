// Package encode writes features, pairs and counts to a call's reply, as GeoJSON or CSV.
//
// It appends to the reply's buffer without reflection. A feature that is shown as it is stored allocates nothing.
package encode

import (
	"fmt"
	"math"
	"slices"

	"plat/api/internal/call"
	"plat/features"
	"plat/internal/fault"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/measure"
	"plat/internal/geometry/mend"
	"plat/internal/geometry/shape"
	"plat/internal/props"
	"plat/internal/store/page"
)

// View is how each stored feature is to be shown.
type View struct {
	System *call.System
	// Properties is nil for all of them.
	Properties []string
	// Change is applied to each geometry before it is clipped.
	Change Change
	// Clip, unless nil, is the box to cut geometries to.
	Clip *features.Box
	// Outline is in place of Clip for a box that is curved in lon/lat.
	Outline *shape.Shape

	// chosen is Properties as a set, and kept the room for one feature's. Both come with the first feature.
	chosen props.Names
	kept   []byte
}

func (v *View) asStored() bool {
	return v.System.FromLonLat == nil && v.Properties == nil && !v.reshapes()
}

// check fails for a feature that the view's system has no place for, and warns of one that it has no shift for.
// A long answer is sent as it is written, so each feature is checked first, while that can still be told.
func (v *View) check(c *call.Call, record features.Record) error {
	system := v.System.Curved
	if system == nil {
		return nil
	}
	box := page.Record(record).Box()
	if !box.IsEmpty() && system.LikelyErrorAt(box.Centre()) > 0 {
		c.WarnOfNoShift()
	}
	if v.Change.staysOn(system.Covers, box) {
		return nil
	}
	_, err := v.item(c, record)
	return err
}

func (v *View) writeGeoJSON(c *call.Call, r *call.Reply, record features.Record) error {
	if v.asStored() && page.Record(record).Bytes() < hugeBytes {
		r.Out = record.AppendGeoJSON(r.Out)
		return nil
	}
	item, err := v.item(c, record)
	if err != nil {
		return err
	}
	r.Out, err = appendFeature(r.Out, &item, r)
	return err
}

// item returns a feature as the view shows it. It is good until the next call.
func (v *View) item(c *call.Call, record features.Record) (page.Item, error) {
	item := page.Record(record).Item()
	if v.Properties != nil {
		if v.chosen == nil {
			v.chosen = props.Choose(v.Properties)
		}
		v.kept = v.chosen.AppendChosen(v.kept[:0], item.WithMeasures(v.chosen))
		item.Properties = v.kept
	}
	if v.reshapes() {
		var err error
		item.Geometry, err = v.reshapeStored(c.Context, record)
		if err != nil {
			return page.Item{}, err
		}
	}
	if v.System.FromLonLat != nil {
		if err := convert(c, &item.Geometry, v.System); err != nil {
			return page.Item{}, fmt.Errorf("feature %.100s: %w", item.ID, err)
		}
	}
	return item, nil
}

// columns returns those of a collection's properties that the view shows, each once and in the view's order.
func (v *View) columns(all []string) []string {
	if v.Properties == nil {
		return all
	}
	unplaced := props.Choose(append([]string{measure.AreaName, measure.LengthName}, all...))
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

// convert puts a lon/lat geometry in another system. It gives g new arrays, since the old ones are shared.
func convert(c *call.Call, g *geo.Geometry, system *call.System) error {
	g.XY = slices.Clone(g.XY)
	for i, p := range g.XY {
		if i%mend.VerticesPerCheck == 0 {
			if err := c.Interrupted(); err != nil {
				return err
			}
		}
		g.XY[i].X, g.XY[i].Y = system.FromLonLat(p.X, p.Y)
		if math.IsNaN(g.XY[i].X) {
			return fault.Invalid("the position %v, %v is off the map of %s, which is for %s; "+
				"choose another crs, or keep to that area with bbox and clip=true",
				p.X, p.Y, system.Curved.Name, system.Curved.Area())
		}
	}
	g.Members = slices.Clone(g.Members)
	for i := range g.Members {
		if err := convert(c, &g.Members[i], system); err != nil {
			return err
		}
	}
	return nil
}
