package features

import (
	"context"
	"encoding/json"

	"plat/features/internal/layer"
	"plat/features/internal/query"
	"plat/internal/store/page"
)

// Record is a stored feature. It stays valid after its snapshot is closed.
type Record page.Record

// ID returns the feature's id.
func (r Record) ID() ID { return ID{layer.ID(page.Record(r).ID())} }

// Geometry returns the feature's geometry.
func (r Record) Geometry() Geometry { return sealed(page.Record(r).Item().Geometry) }

// Properties returns a compact JSON object, or null. It must not be changed.
func (r Record) Properties() json.RawMessage { return page.Record(r).Properties() }

// AppendGeoJSON appends the record as a GeoJSON Feature.
func (r Record) AppendGeoJSON(dst []byte) []byte { return page.Record(r).AppendGeoJSON(dst) }

// Clip returns the part of the feature's geometry within the box. Where
// anything is cut, the result is valid and has no heights.
func (r Record) Clip(box Box) (Geometry, error) {
	return r.ClipContext(context.Background(), box)
}

// ClipContext is [Record.Clip], but gives up with the context's error soon after it ends.
func (r Record) ClipContext(ctx context.Context, box Box) (Geometry, error) {
	clipped, err := query.Clip(ctx, page.Record(r), query.Box(box))
	return sealed(clipped), err
}

// Version changes whenever the feature does; see [Condition].
func (r Record) Version() string { return layer.Version(page.Record(r).Item()) }
