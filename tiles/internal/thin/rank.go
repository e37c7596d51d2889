package thin

import (
	"math"

	"plat/features"
	"plat/index"
)

// ranker orders features by priority, then by weight, and then by the lower id. It never depends on a tree.
type ranker struct {
	// priorities is nil if the collection has none.
	priorities *features.Priorities
	// bySize makes a feature's weight its size alone.
	bySize bool
	// err is the first failure to read one, after which the order means nothing.
	err error
}

// rankOf returns as much of a feature's order as a mark holds, which settles most contests.
func (r *ranker) rankOf(e *index.Entry) uint32 {
	if r.priorities == nil {
		return r.weightOf(e)
	}
	return uint32(r.priorityOf(e) >> 32)
}

func (r *ranker) priorityOf(e *index.Entry) uint64 {
	priority, err := r.priorities.Of(*e)
	if err != nil && r.err == nil {
		r.err = err
	}
	return priority
}

// weightOf draws lots by the id's hash, so that a feature's chance of winning goes with its size. If the
// largest always won, a network of short lines would keep only its longest diagonals, all of one slope.
func (r *ranker) weightOf(e *index.Entry) uint32 {
	size := sizeOf(&e.Box)
	if size == 0 || r.bySize {
		return size
	}
	// A float's bits are nearly its logarithm, so this divides the size by the hash as a fraction.
	return size + math.Float32bits(1<<32) - math.Float32bits(float32(uint32(e.ID>>32)|1))
}

// sizeOf returns width plus height, less what rounding may have added, so that every point's is 0.
// It is the bits of a float32 that is not negative, which order as it does.
func sizeOf(b *index.Box) uint32 {
	const rounding = 1.0 / (1 << 22)
	noise := float32(math.Abs(float64(b.MaxX))+math.Abs(float64(b.MaxY))) * rounding
	return uint32(max(int32(math.Float32bits(b.MaxX-b.MinX+(b.MaxY-b.MinY)-noise)), 0))
}

func (r *ranker) above(a, b *mark) bool {
	if a.rank == b.rank {
		return r.winsTie(a, b)
	}
	return a.rank > b.rank
}

func (r *ranker) winsTie(a, b *mark) bool {
	if r.priorities == nil {
		return a.entry.ID < b.entry.ID
	}
	if first, second := r.priorityOf(&a.entry), r.priorityOf(&b.entry); first != second {
		return first > second
	}
	if first, second := r.weightOf(&a.entry), r.weightOf(&b.entry); first != second {
		return first > second
	}
	return a.entry.ID < b.entry.ID
}

// height orders a pile by priority and then by size. It may tie.
func (r *ranker) height(m *mark) uint64 {
	if r.priorities == nil {
		return uint64(sizeOf(&m.entry.Box))<<32 | ^m.entry.ID>>32
	}
	const idBits = 12
	return uint64(m.rank)<<32 | uint64(sizeOf(&m.entry.Box)>>idBits<<idBits) | ^m.entry.ID>>(64-idBits)
}
