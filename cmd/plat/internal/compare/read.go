package compare

import (
	"errors"

	"plat/index"
	"plat/ingest"
)

// ReadBoxes returns those of a file's features, of which there must be some.
func ReadBoxes(path string, options ingest.Options) (entries []index.Entry, err error) {
	reader := ingest.Open(path, options)
	defer reader.Close()
	for batch, err := range reader.Features() {
		if err != nil {
			return nil, err
		}
		for _, f := range batch {
			if b := f.Geometry.Bounds(); b != nil {
				box := index.Enclose(b.West, b.South, b.East, b.North)
				entries = append(entries, index.Entry{ID: uint64(len(entries)), Box: box})
			}
		}
	}
	if len(entries) == 0 {
		return nil, errors.New("no feature has a position")
	}
	return entries, nil
}
