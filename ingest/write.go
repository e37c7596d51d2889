package ingest

import (
	"context"
	"io"

	"plat/features"
	"plat/ingest/internal/chunk"
	"plat/internal/fault"
)

// OutputFormat is one that [Write] can write.
type OutputFormat struct {
	// Name is such as "gpkg", and Extension such as ".gpkg".
	Name, Extension, MediaType string
}

// OutputFormats lists them.
func OutputFormats() []OutputFormat {
	var list []OutputFormat
	for _, f := range formats {
		if e := f.Export; e != nil {
			list = append(list, OutputFormat{Name: e.Name, Extension: e.Extension, MediaType: e.MediaType})
		}
	}
	return list
}

// WriteOptions say how to write a file.
type WriteOptions struct {
	// Format is the name of an [OutputFormat].
	Format string
	// ScratchDir is where the file is put together; by default the system's temporary folder.
	ScratchDir string
	// Warn, unless nil, is told what the format cannot hold, before the first byte is written.
	Warn func(features.Warning)
}

// Write writes a collection as a file.
func Write(ctx context.Context, to io.Writer, collection *features.Collection, options WriteOptions) error {
	out := chunk.Output{Context: ctx, Collection: collection, To: to, ScratchDir: options.ScratchDir, Warn: options.Warn}
	if out.Warn == nil {
		out.Warn = func(features.Warning) {}
	}
	for _, f := range formats {
		if f.Export != nil && f.Export.Name == options.Format {
			return f.Export.Write(&out)
		}
	}
	return fault.Invalid("there is no format %.40q to write", options.Format)
}
