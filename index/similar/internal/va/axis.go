package va

import (
	"math"
	"math/rand/v2"
	"slices"
	"unsafe"

	"plat/index/similar/internal/search"
	"plat/internal/halt"
)

const (
	// sliceCount is the size of the tables that one instruction can look up.
	sliceCount = 16
	// cutSample is how many vectors the cuts are chosen from.
	cutSample = 1024
	axisBytes = int(unsafe.Sizeof(axis{}))
)

var infinity = float32(math.Inf(1))

// axis is the slices of one dimension.
type axis struct {
	// lows and highs are the least and greatest values that each slice has been given. Where values
	// repeat, these are much tighter than the cuts.
	lows, highs [sliceCount]float32
	// cuts are where the slices start. The first is not looked at.
	cuts [sliceCount]float32
}

func cutAxes(m *halt.Meter, dimensions int, items []search.Item[search.Vector]) []axis {
	sample := items
	if len(items) > cutSample {
		rng := rand.New(rand.NewPCG(1, 1))
		sample = make([]search.Item[search.Vector], cutSample)
		for i := range sample {
			sample[i] = items[rng.IntN(len(items))]
		}
	}
	axes := make([]axis, dimensions)
	values := make([]float32, len(sample))
	for k := range axes {
		if m.Stops(10 * len(values)) {
			break
		}
		for i, item := range sample {
			values[i] = item.Object[k]
		}
		slices.Sort(values)
		axes[k].cut(values)
	}
	return axes
}

// cut gives each slice an equal share of the sorted values that are left, and never parts equal ones.
func (a *axis) cut(values []float32) {
	for s := range sliceCount {
		a.lows[s] = infinity
		a.highs[s] = -infinity
		a.cuts[s] = infinity
		if len(values) == 0 {
			continue
		}
		a.cuts[s] = values[0]
		share := max(len(values)/(sliceCount-s), 1)
		start, _ := slices.BinarySearch(values, values[share-1])
		end := share
		for end < len(values) && values[end] == values[start] {
			end++
		}
		if start > 0 && end-start > share {
			end = start // So common a value gets the next slice to itself.
		}
		values = values[end:]
	}
}

// admit returns a value's slice, which it widens if need be.
func (a *axis) admit(value float32) byte {
	s := 8 * count(value >= a.cuts[8])
	s += 4 * count(value >= a.cuts[(s+4)%sliceCount])
	s += 2 * count(value >= a.cuts[(s+2)%sliceCount])
	s += count(value >= a.cuts[(s+1)%sliceCount])
	if value < a.lows[s] {
		a.lows[s] = value
	}
	if value > a.highs[s] {
		a.highs[s] = value
	}
	return s
}

// count compiles to no branch.
func count(condition bool) byte {
	if condition {
		return 1
	}
	return 0
}
