package index

import (
	"slices"
	"sync"

	"plat/internal/geometry/hilbert"
	"plat/internal/pipeline"
)

// partLoader is a [plat/internal/bridge.Loader]: it packs a Hilbert tree of entries that come in parts.
type partLoader struct {
	tree  *Tree
	order *hilbertStrategy

	mu    sync.Mutex
	parts []*sortedPart
}

func newPartLoader(domain Box) *partLoader {
	tree, _ := New(Options{Domain: domain}) // These options are valid.
	return &partLoader{tree: tree, order: tree.strategy.(*hilbertStrategy)}
}

// leavesPerSlab is how many leaves are allocated together. Ten just fill 8 KB, where one alone wastes
// a tenth. A slab is freed once edits have replaced all of it, so they can at most double the leaves' memory.
const leavesPerSlab = 10

var keyLists = sync.Pool{New: func() any { return new([]hilbert.Keyed) }}

// Add sorts a part straight into leaves.
func (l *partLoader) Add(number int, entries []Entry) {
	if len(entries) == 0 {
		return
	}
	pooled := keyLists.Get().(*[]hilbert.Keyed)
	defer keyLists.Put(pooled)
	order := slices.Grow((*pooled)[:0], len(entries))[:len(entries)]
	*pooled = order
	l.order.sort(order, entries)

	part := &sortedPart{number: number, leaves: make([]*node, 0, len(entries)/fanout+1)}
	for group := range slices.Chunk(order, leavesPerSlab*fanout) {
		slab := make([]node, (len(group)+fanout-1)/fanout)
		for keys := range slices.Chunk(group, fanout) {
			slab[0].owner = l.tree.owner.Load()
			part.leaves = append(part.leaves, slab[0].fillLeaf(keys, entries))
			slab = slab[1:]
		}
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	l.parts = append(l.parts, part)
	l.tree.size += len(entries)
}

// Tree merges the parts.
func (l *partLoader) Tree() *Tree {
	t := l.tree
	if t.size == 0 {
		return t
	}
	const leavesPerJob = 512
	measure := func(leaves []*node) ([]slot, error) {
		slots := make([]slot, len(leaves))
		for i, leaf := range leaves {
			slots[i] = l.order.slotFor(leaf)
		}
		return slots, nil
	}
	merged := pipeline.Items(newMerger(t, l.order, l.parts).leaves)
	level := make([]slot, 0, t.size/fanout+1)
	//nolint:errcheck // No step can fail.
	for slots := range pipeline.Map(pipeline.Batches(merged, leavesPerJob), measure) {
		level = append(level, slots...)
	}
	t.root = l.order.stack(t, level)
	return t
}
