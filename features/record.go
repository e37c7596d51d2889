package features

import (
	"encoding/json"
	"strconv"

	"plat/internal/fault"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/overlay"
	"plat/internal/geometry/shape"
	"plat/internal/store/page"
)

// Record is a stored feature. It stays valid after its snapshot is closed.
type Record page.Record

// ID returns the feature's id.
func (r Record) ID() ID { return ID{string(page.Record(r).ID())} }

// Geometry returns the feature's geometry.
func (r Record) Geometry() Geometry { return sealed(page.Record(r).Item().Geometry) }

// Properties returns a compact JSON object, or null. It must not be changed.
func (r Record) Properties() json.RawMessage { return page.Record(r).Properties() }

// AppendGeoJSON appends the record as a GeoJSON Feature.
func (r Record) AppendGeoJSON(dst []byte) []byte { return page.Record(r).AppendGeoJSON(dst) }

// Clip returns the part of the feature's geometry within the box. Where
// anything is cut, the result is valid and has no heights.
func (r Record) Clip(box Box) (Geometry, error) {
	windows, err := box.windows()
	if err != nil {
		return Geometry{}, err
	}
	whole, frames := page.Record(r).Shape(new(shape.Shape)), geo.Geometry{Kind: geo.KindCollection}
	for _, window := range windows {
		if window.Covers(whole.Box) || whole.Box.IsEmpty() {
			return r.Geometry(), nil
		}
		// Trimmed, so that no corner is infinite or far away.
		if window = window.Clip(geo.Box{MinX: -181, MinY: -91, MaxX: 181, MaxY: 91}); window.Intersects(whole.Box) {
			frames.Members = append(frames.Members, window.Geometry())
		}
	}
	if len(frames.Members) == 1 {
		frames = frames.Members[0]
	}
	clipped, err := overlay.Intersection(whole, shape.New(frames))
	if err != nil {
		return Geometry{}, fault.Invalid("feature %.100q cannot be clipped: %w", r.ID(), err)
	}
	return sealed(clipped), nil
}

// Version changes whenever the feature does; see [Condition].
func (r Record) Version() string { return version(page.Record(r).Item()) }

// version depends on the content alone, so it is the same on every copy of the data.
func version(item page.Item) string {
	return strconv.FormatUint(item.Hash(), 36)
}
