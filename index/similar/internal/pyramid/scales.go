package pyramid

import (
	"math"
	"slices"

	"plat/index/similar/internal/search"
	"plat/internal/halt"
)

// scale maps one axis to [-0.5, 0.5], keeping its order.
type scale struct {
	low, span, exponent float64
}

const scaleBytes = 24

// scales has one for each axis.
type scales []scale

// medianSample is the most values that a median is taken from.
const medianSample = 1023

func fit(m *halt.Meter, v Variant, dimensions int, items []search.Item[search.Vector]) scales {
	s := make(scales, dimensions)
	if len(items) == 0 {
		return s
	}
	lows := slices.Clone(items[0].Object)
	highs := slices.Clone(lows)
	for _, item := range items {
		if m.Stops(dimensions) {
			return s
		}
		for axis, value := range item.Object {
			lows[axis] = min(lows[axis], value)
			highs[axis] = max(highs[axis], value)
		}
	}
	for axis := range s {
		low := float64(lows[axis])
		s[axis] = scale{low: low, span: float64(highs[axis]) - low, exponent: 1}
		if v == Extended && !m.Stops(10*medianSample) {
			middle := s[axis].share(median(items, axis))
			s[axis].exponent = -1 / math.Log2(min(max(middle, 0.01), 0.99))
		}
	}
	return s
}

func median(items []search.Item[search.Vector], axis int) float64 {
	sample := make([]float32, min(len(items), medianSample))
	for i := range sample {
		at := int64(i) * int64(len(items)) / int64(len(sample))
		sample[i] = items[at].Object[axis]
	}
	slices.Sort(sample)
	return float64(sample[len(sample)/2])
}

// share is how far along the axis a value is, from 0 to 1. A flat axis is all middle, so it decides no key.
func (s scale) share(value float64) float64 {
	if s.span == 0 {
		return 0.5
	}
	return min(max((value-s.low)/s.span, 0), 1)
}

func (s scale) centred(value float64) float64 {
	share := s.share(value)
	if s.span > 0 && s.exponent != 1 {
		share = math.Pow(share, s.exponent)
	}
	return share - 0.5
}

// key is the number of a vector's pyramid, plus its height there.
func (s scales) key(v search.Vector) float64 {
	pyramid := len(s)
	height := 0.0
	for axis, value := range v {
		offset := s[axis].centred(float64(value))
		if math.Abs(offset) <= height {
			continue
		}
		height = math.Abs(offset)
		pyramid = axis
		if offset > 0 {
			pyramid += len(s)
		}
	}
	return float64(pyramid) + height
}

// interval is the keys from one to another, both included.
type interval struct {
	from, to float64
}

func (i interval) empty() bool { return i.from > i.to }

// powerRounding widens a window, since math.Pow need not keep the order of values that are very close.
const powerRounding = 1e-12

// window sets, for each pyramid, the keys that a vector within a cube can have.
func (s scales) window(intervals []interval, centre search.Vector, halfSide float64) {
	least := 0.0
	for axis, value := range centre {
		low := s[axis].centred(float64(value)-halfSide) - powerRounding
		high := s[axis].centred(float64(value)+halfSide) + powerRounding
		least = max(least, low, -high)
		intervals[axis].to = float64(axis) - low
		intervals[axis+len(s)].to = float64(axis+len(s)) + high
	}
	for pyramid := range intervals {
		intervals[pyramid].from = float64(pyramid) + least
	}
}

// sideHolding is the side of a cube that would hold a share of the data, if that filled its box evenly.
func (s scales) sideHolding(share float64) float64 {
	logVolume := math.Log(share)
	axes := 0
	for _, axis := range s {
		if axis.span > 0 {
			logVolume += math.Log(axis.span)
			axes++
		}
	}
	return math.Exp(logVolume / float64(max(axes, 1)))
}
