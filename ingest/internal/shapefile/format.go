package shapefile

import "plat/ingest/internal/chunk"

// Format has no Open: a shapefile is several files, which package ingest gathers for [NewStream].
var Format = chunk.Format{
	Name:       "a shapefile",
	Extensions: map[string]chunk.Rank{".shp": chunk.Map},
	Export: &chunk.Export{
		Name:      "shp",
		Extension: ".shp.zip",
		MediaType: "application/zip",
		Write:     func(out *chunk.Output) error { return export(out, maxFileBytes) },
	},
}
