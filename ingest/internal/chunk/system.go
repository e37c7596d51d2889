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
	distantShift = Kind{
		Name: outsideArea.Name,
		Message: "Features lie outside the area that their datum's shift is made for, " +
			"and may be tens of metres off; check the coordinate system.",
	}
	looksLikeDegrees = Kind{
		Name: "doubtful-crs",
		Message: "The coordinate system is projected, but the coordinates are small enough to be degrees; " +
			"if they are, set source-crs=EPSG:4326.",
	}
	// These get their message from the first feature that they are about.
	outsideArea  = Kind{Name: "outside-area-of-use"}
	unknownShift = Kind{Name: "unknown-datum-shift"}
)

var degrees = geo.Box{MinX: -180, MinY: -90, MaxX: 180, MaxY: 90}

// reproject brings a well-formed geometry to lon/lat.
func (b *Batch) reproject(system *crs.System, g *geo.Geometry) error {
	box := g.Bounds()
	small := system.IsProjected() && !box.IsEmpty() && degrees.Covers(box)
	if small {
		b.Warn(looksLikeDegrees)
	}
	doubts, err := system.ToLonLat(b.Context, g)
	if err != nil {
		return err
	}
	switch {
	case doubts.Stray:
		kind := outsideArea
		if b.Warnings.Find(kind) == nil {
			kind.Message = describeStray(system, doubts.First)
		}
		b.Warn(kind)
	case doubts.LikelyError > 0:
		b.warnOfNoShift(doubts.LikelyError)
	case doubts.BeyondShifts:
		b.Warn(distantShift)
	}
	return nil
}

func describeStray(system *crs.System, p geo.Point) string {
	advice := "Swapping x and y would not fit the first of them, so the system is probably wrong; " +
		"name the right one with source-crs."
	if system.FitsSwapped(p) {
		advice = "The first of them would fit with x and y swapped. Plat reads x first; " +
			"for a table, name the columns the other way round with geometry-columns."
	}
	return fmt.Sprintf("Features lie far outside the area of use of %.80q, which is %s. %s",
		system.Name, system.Area(), advice)
}

// warnOfNoShift takes the likely error in metres.
func (b *Batch) warnOfNoShift(metres float64) {
	kind := unknownShift
	if b.Warnings.Find(kind) == nil {
		kind.Message = fmt.Sprintf("No shift from the coordinate system's datum to WGS 84 is known where these features "+
			"lie, so none was applied. Positions are likely to be about %v m off; "+
			"if you know the shift, give it as TOWGS84 in source-crs.", metres)
	}
	b.Warn(kind)
}

// ParseCRS reads a coordinate system, and warns if its datum has to be assumed.
func ParseCRS(text string, warnings *Warnings) (*crs.System, error) {
	system, err := crs.Parse(text)
	if err == nil && system.AssumedDatum != "" {
		warnings.Add(assumedDatum, Text(fmt.Sprintf("%.80q", system.AssumedDatum)))
	}
	return system, err
}
