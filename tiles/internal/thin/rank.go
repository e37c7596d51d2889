package thin

import (
	"math"

	"plat/index"
	"plat/internal/bridge"
)

// ranker orders features by priority, then by weight, and then by the lower id. It never depends on a tree.
type ranker struct {
	// priorities is nil if the collection has none.
	priorities bridge.Priorities
	// bySize makes a feature's weight its size alone.
	bySize bool
	// err is the first failure to read one, after which the order means nothing.
	err error
}

// epochOf is 0 for no priorities.
func epochOf(priorities bridge.Priorities) uint64 {
	if priorities == nil {
		return 0
	}
	return priorities.Epoch()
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

func (r *ranker) weightOf(e *index.Entry) uint32 {
	size := sizeOf(&e.Box)
	if r.bySize {
		return size
	}
	return byLot(size, e.ID)
}

// byLot draws lots by the id's hash, so that a feature's chance of winning goes with its size. If the
// largest always won, a network of short lines would keep only its longest diagonals, all of one slope.
func byLot(size uint32, id uint64) uint32 {
	if size == 0 {
		return 0
	}
	// A float's bits are nearly its logarithm, so this divides the size by the hash as a fraction.
	return size + math.Float32bits(1<<32) - math.Float32bits(float32(uint32(id>>32)|1))
}

// best returns the highest of some entries, with its rank.
func (r *ranker) best(entries []index.Entry) mark {
	if r.priorities == nil && !r.bySize {
		return luckiest(entries)
	}
	best := mark{entry: entries[0], rank: r.rankOf(&entries[0])}
	for i := 1; i < len(entries); i++ {
		m := mark{entry: entries[i], rank: r.rankOf(&entries[i])}
		if r.above(&m, &best) {
			best = m
		}
	}
	return best
}

// luckiest is best for lots alone, with no call in its loop. It is most of the work of a low zoom's sketches.
func luckiest(entries []index.Entry) mark {
	best := &entries[0]
	var bestRank uint32
	for i := range entries {
		e := &entries[i]
		rank := byLot(sizeOf(&e.Box), e.ID)
		if rank > bestRank || rank == bestRank && e.ID < best.ID {
			best = e
			bestRank = rank
		}
	}
	return mark{entry: *best, rank: bestRank}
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
