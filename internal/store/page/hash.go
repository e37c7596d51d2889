package page

import (
	"encoding/binary"
	"math"

	"github.com/cespare/xxhash/v2"

	"plat/internal/geometry/geo"
)

// Hash depends on all of the item's content, and on nothing else.
func (it *Item) Hash() uint64 {
	var h hasher
	h.Reset()
	for _, text := range [...][]byte{it.ID, it.Properties} {
		h.add(uint64(len(text)))
		_, _ = h.Write(text) // A digest does not fail.
	}
	h.geometry(&it.Geometry)
	return h.Sum64()
}

type hasher struct{ xxhash.Digest }

func (h *hasher) add(numbers ...uint64) {
	var room [8]byte
	for _, n := range numbers {
		binary.LittleEndian.PutUint64(room[:], n)
		_, _ = h.Write(room[:])
	}
}

func (h *hasher) geometry(g *geo.Geometry) {
	h.add(uint64(g.Kind), uint64(len(g.XY)), uint64(len(g.Z)))
	h.add(uint64(len(g.Ends)), uint64(len(g.Polygons)), uint64(len(g.Members)))
	for _, p := range g.XY {
		h.add(math.Float64bits(p.X), math.Float64bits(p.Y))
	}
	for _, z := range g.Z {
		h.add(math.Float64bits(z))
	}
	for _, ends := range [...][]int32{g.Ends, g.Polygons} {
		for _, end := range ends {
			h.add(uint64(end))
		}
	}
	for i := range g.Members {
		h.geometry(&g.Members[i])
	}
}
