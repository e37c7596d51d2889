package tabulate

import (
	"cmp"

	"plat/features"
	"plat/ingest/internal/chunk"
	"plat/internal/geometry/geo"
)

// Each visits the output's records, until the first error or the end of the context.
func Each(out *chunk.Output, visit func(features.Record) error) error {
	for record, err := range out.Records {
		if err := cmp.Or(err, out.Context.Err()); err != nil {
			return err
		}
		if err := visit(record); err != nil {
			return err
		}
	}
	return nil
}

// Geometry returns a record's geometry, which must not be changed.
func Geometry(record features.Record) *geo.Geometry {
	g := record.Geometry()
	return geo.Unseal((*geo.Sealed)(&g))
}
