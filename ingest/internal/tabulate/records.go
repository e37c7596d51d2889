package tabulate

import (
	"cmp"
	"context"

	"plat/features"
	"plat/internal/geometry/geo"
)

// Each visits a result's records, until the first error or the end of the context.
func Each(ctx context.Context, all *features.Result, visit func(features.Record) error) error {
	for record, err := range all.Records() {
		if err := cmp.Or(err, ctx.Err()); err != nil {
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
