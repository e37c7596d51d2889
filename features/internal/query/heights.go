package query

import (
	"math"

	"plat/features/internal/cql2"
	"plat/internal/fault"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/shape"
)

// Heights has the fields of the public one.
type Heights struct {
	Low, High float64
}

// farthest stands for an infinite height, and leaves room to multiply.
const farthest = 1e100

// aroundWorld trims a window, so that no corner is infinite.
var aroundWorld = geo.Box{MinX: -181, MinY: -91, MaxX: 181, MaxY: 91}

// addHeights gives the box, which must be set first, a floor and a ceiling, unless h is nil.
func (cr *Criteria) addHeights(h *Heights) error {
	if h == nil {
		return nil
	}
	if h.Low > h.High || math.IsNaN(h.Low) || math.IsNaN(h.High) {
		return fault.Invalid("the bbox has heights from %v to %v; "+
			"six numbers must be west,south,low,east,north,high, with low at most high", h.Low, h.High)
	}
	windows := cr.bbox
	if windows == nil {
		windows = []geo.Box{aroundWorld}
	}
	low := max(h.Low, -farthest)
	high := min(h.High, farthest)
	volumes := make([]shape.Volume, len(windows))
	for i, window := range windows {
		volumes[i] = shape.Volume{Box: window.Clip(aroundWorld), Low: low, High: high}
	}
	cr.tests = append(cr.tests, func(row *cql2.Row) bool {
		for _, volume := range volumes {
			if row.Shape().IntersectsVolume(&row.Meter, volume) {
				return true
			}
		}
		return false
	})
	return nil
}
