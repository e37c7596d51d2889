package ingest

import (
	"cmp"
	"context"
	"io"
	"iter"
	"strings"

	"plat/features"
	"plat/ingest/internal/chunk"
	"plat/ingest/internal/tabulate"
	"plat/internal/fault"
	"plat/internal/props"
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
	// Name is the layer's, "features" by default. Title and Attribution are kept where the format has a place for them.
	Name, Title, Attribution string
	// Properties lists those to write, in order. Nil is all that the records have, at the cost of one more reading.
	Properties []string
	// ScratchDir is where the file is put together; by default the system's temporary folder.
	ScratchDir string
	// Warn, unless nil, is told what the format cannot hold, before the first byte is written.
	Warn func(features.Warning)
}

// Write writes records as a file. It reads them several times, and they must be the same
// each time, as those of a [features.Result] are.
func Write(ctx context.Context, to io.Writer, records iter.Seq2[features.Record, error], options WriteOptions) error {
	export := exportNamed(options.Format)
	if export == nil {
		return fault.Invalid("there is no format %.40q to write", options.Format)
	}
	if strings.ContainsAny(options.Name, "/\\\x00") {
		return fault.Invalid("%.140q cannot name a layer, since it could not name a file", options.Name)
	}
	out := &chunk.Output{
		Context:     ctx,
		Records:     recounted(records),
		Name:        cmp.Or(options.Name, "features"),
		Title:       options.Title,
		Attribution: options.Attribution,
		To:          to,
		ScratchDir:  options.ScratchDir,
		Warn:        options.Warn,
	}
	if out.Warn == nil {
		out.Warn = func(features.Warning) {}
	}
	var err error
	out.Properties, err = columnsOf(out, options.Properties)
	if err != nil {
		return err
	}
	return export.Write(out)
}

// exportNamed returns nil if there is none.
func exportNamed(name string) *chunk.Export {
	for _, f := range formats {
		if f.Export != nil && f.Export.Name == name {
			return f.Export
		}
	}
	return nil
}

// recounted fails a reading that has more or fewer records than the first, which a file's header has counted.
func recounted(records iter.Seq2[features.Record, error]) iter.Seq2[features.Record, error] {
	first := -1
	return func(yield func(features.Record, error) bool) {
		count := 0
		for record, err := range records {
			count++
			if !yield(record, err) {
				return
			}
		}
		if first < 0 {
			first = count
		}
		if count != first {
			yield(features.Record{}, fault.Invalid("there were %d records at first, and %d when read again", first, count))
		}
	}
}

// columnsOf returns each listed name once or, if the list is nil, each that the records have.
func columnsOf(out *chunk.Output, listed []string) ([]string, error) {
	var columns []string
	seen := map[string]bool{}
	add := func(name string) {
		if !seen[name] {
			seen[name] = true
			columns = append(columns, name)
		}
	}
	for _, name := range listed {
		add(name)
	}
	if listed != nil {
		return columns, nil
	}
	err := tabulate.Each(out, func(record features.Record) error {
		for name := range props.All(record.Properties()) {
			add(string(name.Text()))
		}
		return nil
	})
	return columns, err
}
