package csv

import (
	"plat/ingest/internal/chunk"
	"plat/ingest/internal/locate"
	"plat/internal/geometry/crs"
)

var unsuitedSystem = chunk.Kind{
	Name:    "ignored-crs",
	Message: "The .prj file is projected, but the table has only degrees; they were taken as WGS 84 longitude and latitude.",
}

// systemOf returns that of the table's .prj file, or nil. A layer's attributes are often saved under its name, with
// columns of longitude and latitude, so a projected one is passed over if only degrees can be found.
func systemOf(head []byte, in *chunk.Input) *crs.System {
	if in.Declared == nil || !in.Declared.IsProjected() {
		return in.Declared
	}
	fits := func(projected bool) bool {
		l, err := findLayout(head, locate.Options{Columns: in.GeometryColumns, Projected: projected})
		return err == nil && l.geometry.Fits
	}
	if !fits(true) && fits(false) {
		in.Warnings.Add(unsuitedSystem, nil)
		return nil
	}
	return in.Declared
}
