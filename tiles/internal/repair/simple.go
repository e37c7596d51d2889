package repair

import "plat/tiles/internal/grid"

// smallRing is the size up to which testing every pair of edges beats sorting them.
const smallRing = 128

// isSimple reports whether a small ring, with a turn at every point, keeps clear of itself.
func (r *Repairer) isSimple(ring []grid.Point) bool {
	return r.lanes.surelySimple(ring) || isSimplePortably(ring)
}

// isSimplePortably packs each edge's box into four 16-bit lanes, so that one subtraction
// compares two boxes: they meet if no lane borrows its top bit.
func isSimplePortably(ring []grid.Point) bool {
	const tops = 0x8000_8000_8000_8000
	const middle = 1 << 14
	lanes := func(a, b, c, d int32) uint64 {
		return uint64(middle+a) | uint64(middle+b)<<16 | uint64(middle+c)<<32 | uint64(middle+d)<<48
	}
	var boxes [smallRing]uint64
	last := len(ring) - 1
	for i, a := range ring {
		// The last edge ends where edge 0 starts, so its tests begin at edge 1.
		b, first := ring[0], 1
		if i < last {
			b, first = ring[i+1], 0
		}
		lowX, highX := min(a.X, b.X), max(a.X, b.X)
		lowY, highY := min(a.Y, b.Y), max(a.Y, b.Y)
		boxes[i] = lanes(lowX, lowY, -highX, -highY)
		if i < 2 {
			continue
		}
		// Neighbouring edges need no test: there is a turn between them.
		reach := lanes(highX, highY, -lowX, -lowY) | tops
		for k, other := range boxes[first : i-1] {
			if (reach-other)&tops == tops && meet(a, b, ring[first+k], ring[first+k+1]) {
				return false
			}
		}
	}
	return true
}

// meet is for segments whose boxes intersect.
func meet(a, b, c, d grid.Point) bool {
	return grid.Cross(a, b, c)*grid.Cross(a, b, d) <= 0 && grid.Cross(c, d, a)*grid.Cross(c, d, b) <= 0
}
