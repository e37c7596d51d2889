package api

import (
	"fmt"

	"plat/api/internal/call"
	"plat/api/internal/literal"
	"plat/features"
	"plat/internal/cql2json"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/wkt"
)

const placeParams = "bbox bbox-crs filter filter-lang filter-crs"

// place is what bbox and filter ask for, as the engine takes it.
type place struct {
	box      *features.Box
	heights  *features.Heights
	filter   string
	toLonLat func(x, y float64) (lon, lat float64)
	// outline stands for a bbox that is no box in lon/lat. The filter then tests it, and box is nil.
	outline *geo.Geometry
}

func (where *place) query() features.Query {
	return features.Query{BBox: where.box, Heights: where.heights, Filter: where.filter, FilterToLonLat: where.toLonLat}
}

// readPlace reads placeParams. A bad one may be noted in the call's parameters.
func readPlace(c *call.Call, collection *features.Collection) (place, error) {
	p := &c.Query
	var where place
	boxSystem := p.System("bbox-crs")
	var corners *geo.Box
	if boxSystem.Curved == nil {
		where.box = p.BBox()
	} else {
		corners = p.Corners()
	}
	where.heights = p.Heights()
	p.Choice("filter-lang", "cql2-text", "cql2-json", "cql-text") // A filter shows its own form.
	where.filter = p.Text("filter")
	filterSystem := p.System("filter-crs")
	if where.filter == "" {
		filterSystem = call.CRS84
	}
	where.toLonLat = filterSystem.ToLonLat
	c.WarnOfDatum(boxSystem)
	c.WarnOfDatum(filterSystem)
	if corners == nil && filterSystem.Curved == nil {
		return where, nil
	}
	if err := p.Err(); err != nil {
		return place{}, err
	}

	if err := where.checkFilter(c, collection, filterSystem); err != nil {
		return place{}, err
	}
	if cql2json.Is(where.filter) {
		where.filter, _ = cql2json.ToText(where.filter) // It has compiled.
	}
	if filterSystem.Curved != nil {
		converted, err := literal.ToLonLat(c.Context, where.filter, filterSystem)
		if err != nil {
			return place{}, err
		}
		where.filter = converted
		filterSystem = call.CRS84
	}
	if corners != nil {
		outline, err := boxSystem.Curved.Tracer(c.Context).Box(boxSystem.EastFirstBox(*corners))
		if err != nil {
			return place{}, fmt.Errorf("bbox %.100q: %w", p.Text("bbox"), err)
		}
		if boxSystem.Curved.LikelyErrorAt(outline.Bounds().Centre()) > 0 {
			c.WarnOfNoShift()
		}
		where.keepTo(&outline, filterSystem)
	}
	return where, nil
}

// checkFilter compiles the filter before it is rewritten, so that an error points into the user's own text.
func (where *place) checkFilter(c *call.Call, collection *features.Collection, system *call.System) error {
	if where.filter == "" {
		return nil
	}
	q := features.Query{Filter: where.filter, FilterToLonLat: where.toLonLat}
	if system.Curved != nil {
		q.FilterToLonLat = func(_, _ float64) (float64, float64) { return 0, 0 }
	}
	return checkQuery(c, collection, q)
}

// keepTo adds an outline to the filter, whose positions are in a system that is not curved.
func (where *place) keepTo(outline *geo.Geometry, system *call.System) {
	where.outline = outline
	written := *outline
	if system.FromLonLat != nil {
		written.XY = make([]geo.Point, len(outline.XY))
		for i, p := range outline.XY {
			written.XY[i].X, written.XY[i].Y = system.FromLonLat(p.X, p.Y)
		}
	}
	test := "S_INTERSECTS(geometry, " + string(wkt.Append(nil, &written)) + ")"
	if where.filter != "" {
		test = "(" + where.filter + ") AND " + test
	}
	where.filter = test
}
