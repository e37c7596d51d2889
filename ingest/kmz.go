package ingest

import (
	"slices"
	"strings"

	"plat/ingest/internal/charset"
	"plat/ingest/internal/chunk"
	"plat/ingest/internal/kml"
)

// kmzParts returns the KML files of a KMZ that has several, with its doc.kml first. For any other bundle, or if
// Options.Layer names one file, it returns nil.
func (r *Reader) kmzParts(members []member) []member {
	var roots, others []member
	for _, m := range members {
		rank := rankOf(m.extension())
		switch {
		case rank == 0:
		case m.isCalled(r.options.Layer):
			return nil
		case strings.EqualFold(m.name, "doc.kml"):
			roots = append(roots, m)
		case m.extension() == ".kml":
			others = append(others, m)
		case rank <= chunk.Data:
			return nil
		}
	}
	if len(roots) != 1 || len(others) == 0 {
		return nil
	}
	return append(roots, others...)
}

// openKMZ reads the parts as one file, within one limit on size. There may be thousands, so each is
// closed before the next is opened.
func (r *Reader) openKMZ(parts []member) (chunk.Stream, error) {
	names := make([]string, len(parts))
	for i, part := range parts {
		names[i] = part.name
	}
	limited := r.limited(nil)
	kept := len(r.cleanups)
	return kml.OpenParts(names, func(i int) (_ *chunk.Input, err error) {
		for _, cleanup := range slices.Backward(r.cleanups[kept:]) {
			cleanup()
		}
		r.cleanups = r.cleanups[:kept]
		limited.in, err = parts[i].open()
		if err != nil {
			return nil, err
		}
		return r.textInput(limited)
	})
}

// textInput decodes a file that is known to be text.
func (r *Reader) textInput(file *limitedReader) (*chunk.Input, error) {
	in, head, err := r.peek(file)
	if err != nil {
		return nil, err
	}
	text, decoded, err := charset.NewReader(in, head, r.options.Encoding, &r.warnings)
	if err != nil {
		return nil, err
	}
	in, head, err = r.peek(text)
	if err != nil {
		return nil, err
	}
	input := r.input(in, head)
	input.Decoded = decoded
	return input, nil
}
