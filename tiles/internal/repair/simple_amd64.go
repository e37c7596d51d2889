//go:build !purego

package repair

import (
	"golang.org/x/sys/cpu"

	"plat/tiles/internal/grid"
)

// lanes is how many edges are tested at once.
const lanes = 8

// ringLanes holds a ring in 16 bits a coordinate, and then its start again, so that loads need not wrap around.
type ringLanes struct {
	points [2*smallRing + 2*lanes]uint32
}

// surelySimple tests every pair of a small ring's edges, with no branch that depends on them.
// It also reports false for two edges on one line, and on a processor without AVX2.
func (l *ringLanes) surelySimple(ring []grid.Point) bool {
	n := len(ring)
	if n < 4 || !cpu.X86.HasAVX2 {
		return false
	}
	points := l.points[:n]
	for i, p := range ring {
		points[i] = uint32(uint16(p.X)) | uint32(p.Y)<<16
	}
	for filled := n; filled < n+n/2+lanes+1; filled += n {
		copy(l.points[filled:], points)
	}
	return edgesApart(&l.points[0], n)
}

// edgesApart reports whether, of any two edges that are not neighbours, one is wholly to one side of the other.
//
//go:noescape
func edgesApart(points *uint32, n int) bool
