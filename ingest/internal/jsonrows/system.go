package jsonrows

import (
	"plat/ingest/internal/chunk"
	"plat/ingest/internal/esrijson"
	"plat/ingest/internal/geojson"
	"plat/ingest/internal/jsonfile"
	"plat/ingest/internal/spool"
)

var ignoredSystem = chunk.Kind{
	Name:    "ignored-crs",
	Message: "A coordinate system that is named outside the features could not be used; set source-crs if they need it.",
}

// systemMember is a wrapper's "crs" or "spatialReference".
type systemMember struct {
	name   string
	offset int64
}

// declare reads the part's coordinate system, unless the user has named one. No standard says what a wrapper's
// members mean, so one that names no system is only warned of.
func (p *part) declare(in *chunk.Input, file *spool.File) {
	if p.system == nil || in.SourceCRS != nil {
		return
	}
	value := jsonfile.NewCursor(file, p.system.offset).Member()
	var err error
	if p.system.name == "crs" {
		p.declared, err = chunk.ParseCRS(geojson.CRSName(value), &p.warnings)
	} else {
		p.declared, err = esrijson.ParseReference(value, &p.warnings)
	}
	if err != nil {
		p.warnings.Add(ignoredSystem, chunk.Text(p.system.name))
	}
}

// warnOfOuterCRS is for features that are read apart from their wrapper.
func (p *part) warnOfOuterCRS(in *chunk.Input) {
	if p.system == nil || p.system.name != "crs" || in.SourceCRS != nil {
		return
	}
	if p.system.offset < p.start || p.system.offset >= p.end {
		in.Warnings.Add(ignoredSystem, chunk.Text(p.system.name))
	}
}
