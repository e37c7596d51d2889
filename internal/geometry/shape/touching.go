package shape

import (
	"math/bits"

	"plat/internal/geometry/geo"
)

// firstOf returns the segment of a mask's lowest bit.
func firstOf(mask uint64, chain []geo.Point) (from, to geo.Point) {
	i := bits.TrailingZeros64(mask)
	return chain[i], chain[min(i+1, len(chain)-1)]
}

// touchingPortably returns a bit for each segment whose box touches the box. The chain
// has 1 to 65 positions, and a lone one counts as a segment.
func touchingPortably(chain []geo.Point, box *geo.Box) (mask uint64) {
	from := chain[0]
	for i, to := range chain[min(1, len(chain)-1):] {
		if box.Touches(from, to) {
			mask |= 1 << i
		}
		from = to
	}
	return mask
}
