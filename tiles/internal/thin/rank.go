package thin

import (
	"math"

	"plat/index"
)

// rank orders entries by size, and then by the lower id. It depends on the entry alone, never on a tree.
type rank struct {
	// size is the bits of a float32 that is not negative, which order as it does.
	size int32
	id   uint64
}

// rankOf takes the size as width plus height, less what rounding may have added, so points rank by id alone.
func rankOf(e *index.Entry) rank {
	const rounding = 1.0 / (1 << 22)
	b := &e.Box
	noise := float32(math.Abs(float64(b.MaxX))+math.Abs(float64(b.MaxY))) * rounding
	// Naming the size would put this over the budget for inlining.
	return rank{
		size: max(int32(math.Float32bits(b.MaxX-b.MinX+(b.MaxY-b.MinY)-noise)), 0),
		id:   e.ID,
	}
}

func (r rank) above(other rank) bool {
	return r.size > other.size || r.size == other.size && r.id < other.id
}

// height orders as the rank does, but may tie.
func (r rank) height() uint64 { return uint64(r.size)<<32 | ^r.id>>32 }
