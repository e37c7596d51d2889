package layer

import (
	"slices"
	"sync"
	"sync/atomic"

	"plat/index"
	"plat/internal/pipeline"
)

// IDTable finds slots by the hash of an id. It only grows, so snapshots can
// share it, and each checks a candidate against its own pages.
type IDTable struct {
	mu sync.RWMutex
	// locators is open-addressed, with 0 for empty.
	locators []uint64
	count    int
	// awaitFilled, unless nil, returns once locators holds all that the table was made with.
	awaitFilled func()
}

// idsOf returns a table of a tree's ids and some more. A large one is filled in the
// background, since a query by place does not need it; its methods wait for that.
func idsOf(tree *index.Tree, more []uint64) *IDTable {
	t := &IDTable{count: tree.Len() + len(more)}
	snapshot := tree.Snapshot()
	t.awaitFilled = sync.OnceFunc(func() { t.fill(snapshot, more) })
	if t.count > fillBatch {
		go t.awaitFilled()
	} else {
		t.awaitFilled()
	}
	return t
}

func (t *IDTable) await() {
	if t.awaitFilled != nil {
		t.awaitFilled()
	}
}

// fillBatch is how many locators one core places at a time.
const fillBatch = 8192

// fill works on every core. It needs no lock, since all else that uses locators waits for it.
func (t *IDTable) fill(tree *index.Tree, more []uint64) {
	t.locators = make([]uint64, roomFor(t.count))
	t.place(more)
	spare := sync.Pool{New: func() any { return new(make([]uint64, 0, min(tree.Len(), fillBatch))) }}
	batches := func(yield func(*[]uint64) bool) {
		batch := spare.Get().(*[]uint64)
		for entry := range tree.Search(everywhere) {
			*batch = append(*batch, entry.ID)
			if len(*batch) < fillBatch {
				continue
			}
			if !yield(batch) {
				return
			}
			batch = spare.Get().(*[]uint64)
		}
		yield(batch)
	}
	//nolint:errcheck // No step can fail.
	for batch := range pipeline.Map(pipeline.Items(batches), t.placeShared) {
		*batch = (*batch)[:0]
		spare.Put(batch)
	}
}

// placeShared is place for several goroutines at once. It returns its argument, and never fails.
func (t *IDTable) placeShared(locators *[]uint64) (*[]uint64, error) {
	const ahead = 64
	for group := range slices.Chunk(*locators, ahead) {
		// Nearly every home misses the processor's cache. In a loop of their own, the misses overlap.
		for _, locator := range group {
			atomic.LoadUint64(&t.locators[t.home(hashOf(locator))])
		}
		for _, locator := range group {
			at := t.home(hashOf(locator))
			for !claim(&t.locators[at], locator) {
				at = t.next(at)
			}
		}
	}
	return locators, nil
}

func claim(place *uint64, locator uint64) bool {
	return atomic.LoadUint64(place) == 0 && atomic.CompareAndSwapUint64(place, 0, locator)
}

func roomFor(count int) int { return count*3/2 + 8 }

// Candidates appends the slots that may hold an id with this hash.
func (t *IDTable) Candidates(hash uint32, list []Slot) []Slot {
	t.await()
	t.mu.RLock()
	defer t.mu.RUnlock()
	if t.count == 0 {
		return list
	}
	for at := t.home(hash); t.locators[at] != 0; at = t.next(at) {
		if hashOf(t.locators[at]) == hash {
			list = append(list, SlotOf(t.locators[at]))
		}
	}
	return list
}

// Add takes in values of [Locator].
func (t *IDTable) Add(locators ...uint64) {
	t.await()
	t.mu.Lock()
	defer t.mu.Unlock()
	t.count += len(locators)
	if t.count*5 > len(t.locators)*4 {
		old := t.locators
		t.locators = make([]uint64, max(roomFor(t.count), 2*len(old)))
		t.place(old)
	}
	t.place(locators)
}

func (t *IDTable) place(locators []uint64) {
	for _, locator := range locators {
		if locator == 0 {
			continue
		}
		at := t.home(hashOf(locator))
		for t.locators[at] != 0 {
			at = t.next(at)
		}
		t.locators[at] = locator
	}
}

func (t *IDTable) home(hash uint32) int { return int(uint64(hash) * uint64(len(t.locators)) >> 32) }

func (t *IDTable) next(at int) int {
	if at+1 == len(t.locators) {
		return 0
	}
	return at + 1
}
