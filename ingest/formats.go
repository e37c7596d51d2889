package ingest

import (
	"plat/ingest/internal/chunk"
	"plat/ingest/internal/csv"
	"plat/ingest/internal/esrijson"
	"plat/ingest/internal/flatgeobuf"
	"plat/ingest/internal/geojson"
	"plat/ingest/internal/geopackage"
	"plat/ingest/internal/geoparquet"
	"plat/ingest/internal/gpx"
	"plat/ingest/internal/jsonrows"
	"plat/ingest/internal/kml"
	"plat/ingest/internal/shapefile"
	"plat/ingest/internal/topojson"
)

// formats lists all that Plat reads. The first to recognise a file reads it.
var formats = [...]*chunk.Format{
	&shapefile.Format,
	&geopackage.Format,
	&flatgeobuf.Format,
	&geoparquet.Format,
	&kml.Format,
	&gpx.Format,
	&topojson.Format,
	&esrijson.Format,
	&jsonrows.Format,
	&geojson.Format,
	&csv.Format,
}

// recognise returns nil if no format does.
func recognise(head []byte, text bool) *chunk.Format {
	for _, f := range formats {
		if f.Text == text && f.Recognises != nil && f.Recognises(head) {
			return f
		}
	}
	return nil
}

// rankOf returns 0 for an extension that no layer has.
func rankOf(extension string) chunk.Rank {
	if extension == ".zip" || extension == ".gz" {
		return chunk.Archive
	}
	for _, f := range formats {
		if rank := f.Extensions[extension]; rank != 0 {
			return rank
		}
	}
	return 0
}

// isLayered reports whether a file with that extension can hold several layers.
func isLayered(extension string) bool {
	for _, f := range formats {
		if f.Layered && f.Extensions[extension] != 0 {
			return true
		}
	}
	return extension == ".zip"
}
