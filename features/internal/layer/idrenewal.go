package layer

import "slices"

// RenewIDs rids the draft's id table of deleted features, if they have piled up. Finish
// does it too, but may hold up others. Nothing is done while pages are being edited.
func (d *Draft) RenewIDs() {
	if len(d.edited) == 0 && d.ids.worn(d.head.Features) {
		d.ids = d.ids.renewed(&d.pages, d.head.Features)
	}
}

// worn reports whether deleted features have piled up in the table, so that an id which is deleted and
// created over and over takes ever longer to find; or whether it must soon grow, which holds up its readers.
func (t *IDTable) worn(features int) bool {
	t.await()
	t.mu.RLock()
	defer t.mu.RUnlock()
	nearlyFull := t.count*4 > len(t.locators)*3
	return t.count-features >= 1024+features/64 || nearlyFull
}

// renewed returns a table of just the features in the pages. Meanwhile the old one can be read and added to.
func (t *IDTable) renewed(pages *pageTable, features int) *IDTable {
	const stretch = 4096
	t.await()
	t.mu.RLock()
	locators := t.locators // An entry never moves within one array.
	t.mu.RUnlock()
	fresh := &IDTable{locators: make([]uint64, 2*features+8)}
	live := make([]uint64, 0, stretch)
	for some := range slices.Chunk(locators, stretch) {
		t.mu.RLock()
		live = append(live[:0], some...)
		t.mu.RUnlock()
		live = slices.DeleteFunc(live, func(locator uint64) bool { return locator == 0 || !pages.holds(SlotOf(locator)) })
		fresh.Add(live...)
	}
	return fresh
}
