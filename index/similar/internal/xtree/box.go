package xtree

import (
	"math"

	"plat/index/similar/internal/paged"
	"plat/index/similar/internal/search"
	"plat/internal/vector"
)

// box is the plain tight box. The other shapes are parts of it.
type box struct{}

func (box) extraBytes() int { return 0 }

func (box) Describe(*paged.Node, *paged.Region) {}

func (box) Holds(region paged.Region, v search.Vector) bool { return encloses(region, v, v) }

func (box) Bound(q *paged.Query, n *paged.Node) {
	vector.RoughSquaredToBoxes(q.Rough, q.Like, n.Lows, n.Highs)
	limit := vector.RoughLimit(q.Radius, len(q.Like))
	for i, rough := range q.Rough {
		if rough > limit {
			q.Bounds[i] = math.Inf(1)
			continue
		}
		q.Bounds[i] = math.Sqrt(vector.AtLeast(rough, len(q.Like)))
	}
}

// encloses reports whether a region's box has another box inside it.
func encloses(region paged.Region, low, high []float32) bool {
	for k := range low {
		if low[k] < region.Low[k] || high[k] > region.High[k] {
			return false
		}
	}
	return true
}

// side is the length between two values, which a float32 may not hold.
func side(low, high float32) float64 { return float64(high) - float64(low) }

// gap is how far inside a region's box, on one axis, a stretch is from the nearer face. Outside, it is negative.
func gap(region *paged.Region, axis int, low, high float32) float64 {
	return min(side(region.Low[axis], low), side(high, region.High[axis]))
}

// margin is the sum of a box's sides.
func margin(low, high []float32) float64 {
	sum := 0.0
	for k := range low {
		sum += side(low[k], high[k])
	}
	return sum
}
