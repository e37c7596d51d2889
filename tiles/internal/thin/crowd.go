package thin

import (
	"math"

	"plat/index"
	"plat/tiles/internal/mercator"
)

// takeAll accounts for entries that lie within the view, and of which extent is the box.
// Neighbours in the list that share a pixel are placed as one.
func (s *sieve) takeAll(entries []index.Entry, extent *index.Box) {
	world := inWorld(extent)
	reach, _, _ := s.place(&world)
	area := int(reach.Right-reach.Left) * int(reach.Bottom-reach.Top)
	perPixel := len(entries) * mercator.Pixel * mercator.Pixel / area
	// A group of an eighth of a pixel's features mostly lies in one.
	group := leastCrowd
	for group < mostCrowd && 16*group <= perPixel {
		group *= 2
	}
	if perPixel < 4*leastCrowd {
		s.takeEach(entries, 1)
		return
	}
	for len(entries) > 0 {
		size := min(group, len(entries))
		s.takeCrowd(entries[:size])
		entries = entries[size:]
	}
}

// The sizes of the groups that are tried as one.
const leastCrowd, mostCrowd = 4, 16

// takeEach counts each entry so many times.
func (s *sieve) takeEach(entries []index.Entry, count uint32) {
	var m mark
	for i := range entries {
		m.entry = entries[i]
		m.count = count
		m.rank = s.rankOf(&entries[i])
		s.takeAnywhere(&m)
	}
}

// takeCrowd offers only the best of entries that share a pixel, with the reach of them all.
func (s *sieve) takeCrowd(entries []index.Entry) {
	if len(entries) < leastCrowd {
		s.takeEach(entries, 1)
		return
	}
	extent := extentOf(entries)
	world := inWorld(&extent)
	reach, _, _ := s.place(&world)
	if span := s.span(reach); span.Left != span.Right || span.Top != span.Bottom {
		s.takeCrowd(entries[:len(entries)/2])
		s.takeCrowd(entries[len(entries)/2:])
		return
	}
	best := s.best(entries)
	best.reach = reach
	best.count = uint32(len(entries))
	s.compete(&best)
}

// extentOf compares edges as integers, which takes no branch and no care for NaN.
func extentOf(entries []index.Entry) index.Box {
	var minX, minY, maxX, maxY int32 = math.MaxInt32, math.MaxInt32, math.MinInt32, math.MinInt32
	for i := range entries {
		b := &entries[i].Box
		minX, minY = min(minX, ordered(b.MinX)), min(minY, ordered(b.MinY))
		maxX, maxY = max(maxX, ordered(b.MaxX)), max(maxY, ordered(b.MaxY))
	}
	return index.Box{MinX: unordered(minX), MinY: unordered(minY), MaxX: unordered(maxX), MaxY: unordered(maxY)}
}

func ordered(v float32) int32   { return mirrorNegative(int32(math.Float32bits(v))) }
func unordered(v int32) float32 { return math.Float32frombits(uint32(mirrorNegative(v))) }

func mirrorNegative(bits int32) int32 { return bits ^ int32(uint32(bits>>31)>>1) }
