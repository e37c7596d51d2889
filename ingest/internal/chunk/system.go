package chunk

import (
	"fmt"

	"plat/internal/geometry/crs"
	"plat/internal/geometry/geo"
)

var (
	assumedDatum = Kind{
		Name:    "assumed-datum",
		Message: "The coordinate system names no datum but has the ellipsoid of WGS 84, so it was taken for that.",
	}
	outsideArea = Kind{
		Name: "outside-area-of-use",
		Message: "Features lie outside the area that their datum's shift is made for, " +
			"and may be tens of metres off; check the coordinate system.",
	}
	looksLikeDegrees = Kind{
		Name: "doubtful-crs",
		Message: "The coordinate system is projected, but the coordinates are small enough to be degrees; " +
			"if they are, set source-crs=EPSG:4326.",
	}
)

var degrees = geo.Box{MinX: -180, MinY: -90, MaxX: 180, MaxY: 90}

// reproject brings a well-formed geometry to lon/lat.
func (b *Batch) reproject(system *crs.System, g *geo.Geometry) error {
	if box := g.Bounds(); system.IsProjected() && !box.IsEmpty() && degrees.Covers(box) {
		b.Warn(looksLikeDegrees)
	}
	outside, err := system.ToLonLat(b.Context, g)
	if err != nil {
		return err
	}
	if outside {
		b.Warn(outsideArea)
	}
	return nil
}

// ParseCRS reads a coordinate system, and warns if its datum has to be assumed.
func ParseCRS(text string, warnings *Warnings) (*crs.System, error) {
	system, err := crs.Parse(text)
	if err == nil && system.AssumedDatum != "" {
		warnings.Add(assumedDatum, Text(fmt.Sprintf("%.80q", system.AssumedDatum)))
	}
	return system, err
}
