package query

import (
	"context"
	"errors"
	"math"

	"plat/features/internal/layer"
	"plat/internal/fault"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/mend"
	"plat/internal/geometry/overlay"
	"plat/internal/geometry/shape"
	"plat/internal/store/page"
)

// Box is a rectangle as a request gives it: it may cross the antimeridian.
type Box struct {
	West, South, East, North float64
}

// windows checks the box and returns it as one plain box, or two.
func (b *Box) windows() ([]geo.Box, error) {
	// Written so that NaN fails.
	if !(b.South <= b.North) || math.IsNaN(b.West) || math.IsNaN(b.East) {
		return nil, fault.Invalid("bbox %v,%v,%v,%v must be west,south,east,north, with south at most north",
			b.West, b.South, b.East, b.North)
	}
	return mend.Windows(geo.Box{MinX: b.West, MinY: b.South, MaxX: b.East, MaxY: b.North}), nil
}

// IntricateAdvice goes with [overlay.ErrTooIntricate].
const IntricateAdvice = "simplify the geometry, leave it out with a filter, or allow more memory"

// Clip returns the part of a feature's geometry within the box.
func Clip(ctx context.Context, r page.Record, box Box) (geo.Geometry, error) {
	windows, err := box.windows()
	if err != nil {
		return geo.Geometry{}, err
	}
	clipped, err := overlay.Clip(ctx, r.Shape(new(shape.Shape)), windows)
	if errors.Is(err, overlay.ErrTooIntricate) {
		return geo.Geometry{}, fault.Invalid("feature %.100q cannot be clipped: %w; %s",
			layer.ID(r.ID()), err, IntricateAdvice)
	}
	return clipped, err
}
