package layer

import "sync"

// IDTable finds slots by the hash of an id. It only grows, so snapshots can
// share it, and each checks a candidate against its own pages.
type IDTable struct {
	mu sync.RWMutex
	// locators is open-addressed, with 0 for empty.
	locators []uint64
	count    int
}

// Candidates appends the slots that may hold an id with this hash.
func (t *IDTable) Candidates(hash uint32, list []Slot) []Slot {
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
	t.mu.Lock()
	defer t.mu.Unlock()
	t.count += len(locators)
	if t.count*5 > len(t.locators)*4 {
		old := t.locators
		t.locators = make([]uint64, max(t.count*3/2+8, 2*len(old)))
		t.place(old)
	}
	t.place(locators)
}

// pruned returns the table or, if deleted features have piled up in it, a new one without them.
// An id that is deleted and created over and over would otherwise take ever longer to find.
func (t *IDTable) pruned(pages *pageTable, features int) *IDTable {
	t.mu.RLock()
	defer t.mu.RUnlock()
	if t.count-features < 1024+features/64 {
		return t
	}
	live := make([]uint64, 0, features)
	for _, locator := range t.locators {
		if locator != 0 && pages.holds(SlotOf(locator)) {
			live = append(live, locator)
		}
	}
	fresh := new(IDTable)
	fresh.Add(live...)
	return fresh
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
