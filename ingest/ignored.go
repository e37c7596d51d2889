package ingest

import (
	"fmt"

	"plat/ingest/internal/chunk"
)

var (
	ignoredLayer = chunk.Kind{
		Name:    "ignored-layer",
		Message: "The file has no layers to choose from, and was read whole; leave out layer.",
	}
	ignoredColumns = chunk.Kind{
		Name:    "ignored-geometry-columns",
		Message: "The file's features have their own geometry, which was read; leave out geometry-columns.",
	}
)

// warnOfIgnoredOptions is for when the file has been opened.
func (r *Reader) warnOfIgnoredOptions() {
	if r.options.Layer != "" && r.chosen == "" && !r.heeded.Layer {
		r.warnings.Add(ignoredLayer, chunk.Text(fmt.Sprintf("%.100q", r.options.Layer)))
	}
	if r.options.GeometryColumns != "" && !r.heeded.GeometryColumns {
		r.warnings.Add(ignoredColumns, chunk.Text(fmt.Sprintf("%.100q", r.options.GeometryColumns)))
	}
}
