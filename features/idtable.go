package features

import (
	"strconv"
	"sync"

	"github.com/cespare/xxhash/v2"
)

// A locator is a feature's id in the index: the hash of its own id above its
// slot. The hash comes first so that ties, in nearest and in tiles, fall the same
// way whatever the order in which features were written.
func locator(hash uint32, s slot) uint64 { return uint64(hash)<<32 | uint64(s) }
func slotOf(locator uint64) slot         { return slot(locator) }

// hashID hashes an id's JSON. It is part of the stored format, and never 0.
func hashID[Text string | []byte](json Text) uint32 {
	return max(uint32(xxhash.Sum64([]byte(idKey(json)))>>32), 1)
}

// idTable finds slots by the hash of an id. It only grows, so snapshots can
// share it, and each checks a candidate against its own pages.
type idTable struct {
	mu sync.RWMutex
	// locators is open-addressed, with 0 for empty.
	locators []uint64
	count    int
}

// candidates appends the slots that may hold an id with this hash.
func (t *idTable) candidates(hash uint32, list []slot) []slot {
	t.mu.RLock()
	defer t.mu.RUnlock()
	if t.count == 0 {
		return list
	}
	for at := t.home(hash); t.locators[at] != 0; at = t.next(at) {
		if uint32(t.locators[at]>>32) == hash {
			list = append(list, slotOf(t.locators[at]))
		}
	}
	return list
}

func (t *idTable) add(locators ...uint64) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.count += len(locators); t.count*5 > len(t.locators)*4 {
		old := t.locators
		t.locators = make([]uint64, max(t.count*3/2+8, 2*len(old)))
		t.place(old)
	}
	t.place(locators)
}

// pruned returns the table or, if deleted features have piled up in it, a new one without them.
// An id that is deleted and created over and over would otherwise take ever longer to find.
func (t *idTable) pruned(pages *pageTable, features int) *idTable {
	t.mu.RLock()
	defer t.mu.RUnlock()
	if t.count-features < 1024+features/64 {
		return t
	}
	live, fresh := make([]uint64, 0, features), new(idTable)
	for _, l := range t.locators {
		if l != 0 && pages.holds(slotOf(l)) {
			live = append(live, l)
		}
	}
	fresh.add(live...)
	return fresh
}

func (t *idTable) place(locators []uint64) {
	for _, l := range locators {
		if l == 0 {
			continue
		}
		at := t.home(uint32(l >> 32))
		for t.locators[at] != 0 {
			at = t.next(at)
		}
		t.locators[at] = l
	}
}

func (t *idTable) home(hash uint32) int { return int(uint64(hash) * uint64(len(t.locators)) >> 32) }

func (t *idTable) next(at int) int {
	if at++; at == len(t.locators) {
		return 0
	}
	return at
}

// trackedIDs bounds the integer ids that new ones are counted on from. Leaving
// out huge ones, such as hashes, keeps assigned ids safe in JavaScript.
const trackedIDs = 1 << 52

// highestID returns last, or the id if that is a higher tracked integer.
func highestID(last int64, json []byte) int64 {
	key := idKey(json)
	if len(key) == 0 || len(key) > 16 || key[0] < '1' || key[0] > '9' {
		return last
	}
	if n, err := strconv.ParseInt(string(key), 10, 64); err == nil && n < trackedIDs {
		return max(last, n)
	}
	return last
}

// nextID returns the first free integer after last. Below trackedIDs all are free.
func nextID(last int64, taken func(ID) bool) int64 {
	next := last + 1
	for next >= trackedIDs && taken(IntID(next)) {
		next++
	}
	return next
}
