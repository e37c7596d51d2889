package atrest

import (
	"bytes"
	"slices"
	"sync"

	"plat/internal/fault"
)

// View is the keys and values in a folder of Badger's files. Reads are safe for concurrent
// use, also beside one goroutine that makes changes. Whatever a read lends out is good only during it.
type View struct {
	dir      string
	sound    func(key, value []byte) bool
	manifest *manifest
	// unborn has the listed tables that a power cut took, whose entries the logs still have.
	unborn []uint64
	// logs has those with a transaction, oldest first. lastLog is the highest number that any has.
	logs    []log
	lastLog uint64
	version uint64

	// mu guards the rest, against changes.
	mu     sync.RWMutex
	tables []*table
	runs   []run
	logged sortedEntries
	// spoilt is set if a change failed halfway. The files are sound, but the view must be opened again.
	spoilt error
}

// Close unmaps the files.
func (v *View) Close() {
	for _, t := range v.tables {
		t.close()
	}
}

// Spoilt reports, to the goroutine that makes changes, that the view must be closed and opened again.
func (v *View) Spoilt() bool { return v.spoilt != nil }

// spoil needs the lock.
func (v *View) spoil(what string, cause error) {
	v.spoilt = fault.New(fault.ErrUnavailable, "%s: %s", what, cause.Error())
}

// Version returns the newest version in the folder.
func (v *View) Version() uint64 { return v.version }

// Size tells how much the folder holds.
type Size struct {
	Tables               int
	TableBytes, LogBytes int64
}

// Size is for the goroutine that makes changes.
func (v *View) Size() Size {
	size := Size{Tables: len(v.tables)}
	for _, t := range v.tables {
		size.TableBytes += int64(len(t.data))
	}
	for _, l := range v.logs {
		size.LogBytes += int64(l.end)
	}
	return size
}

func (v *View) setTables(tables []*table) {
	v.tables = tables
	v.runs = inRuns(tables)
}

func (v *View) addLogged(entries []Entry) {
	v.logged = append(v.logged, entries...)
	slices.SortFunc(v.logged, compareEntries)
}

// Get calls use with the key's value, if it has one.
func (v *View) Get(key []byte, use func(value []byte) error) (found bool, err error) {
	v.mu.RLock()
	defer v.mu.RUnlock()
	if v.spoilt != nil {
		return false, v.spoilt
	}
	newest, err := v.newestInTables(key)
	if err != nil {
		return false, err
	}
	logged := v.logged.from(key)
	if len(logged) > 0 && bytes.Equal(logged[0].Key, key) && logged[0].Version > newest.Version {
		newest = logged[0]
	}
	if newest.Deleted {
		return false, nil
	}
	return true, use(newest.Value)
}

// newestInTables returns a deletion of version 0 if no table has the key.
func (v *View) newestInTables(key []byte) (Entry, error) {
	newest := Entry{Deleted: true}
	for _, r := range v.runs {
		tables := r.from(key)
		if len(tables) == 0 || bytes.Compare(tables[0].first(), key) > 0 {
			continue
		}
		e, ok, err := newRunCursor(tables[:1], key).next()
		if err != nil {
			return Entry{}, err
		}
		if ok && bytes.Equal(e.Key, key) && e.Version > newest.Version {
			newest = e
		}
	}
	return newest, nil
}

// Each calls visit with the keys from one on that have a value, in order, until that returns false.
// visit must not use the view.
func (v *View) Each(from []byte, visit func(key, value []byte) bool) error {
	v.mu.RLock()
	defer v.mu.RUnlock()
	if v.spoilt != nil {
		return v.spoilt
	}
	logged := v.logged.from(from)
	var m merger
	if err := m.add(&logged); err != nil {
		return err
	}
	for _, r := range v.runs {
		if err := m.add(newRunCursor(r, from)); err != nil {
			return err
		}
	}
	return m.each(func(e Entry) bool { return e.Deleted || visit(e.Key, e.Value) })
}

// Verify tests the checksum of every block.
func (v *View) Verify() error { return v.verify(nil) }

// VerifyForMerging fails only on damage that Badger's merging would spread or hide.
func (v *View) VerifyForMerging() error { return v.verify(v.damageIsInAValue) }

func (v *View) verify(excused func(*block) bool) error {
	v.mu.RLock()
	defer v.mu.RUnlock()
	if v.spoilt != nil {
		return v.spoilt
	}
	for _, t := range v.tables {
		if err := t.verify(excused); err != nil {
			return err
		}
	}
	return nil
}

// damageIsInAValue reports whether a block's entries can all be read and one is
// not sound. Such damage can be copied, and is still found afterwards.
func (v *View) damageIsInAValue(b *block) bool {
	var previous Entry
	unsound := 0
	for i := range b.len() {
		e, err := b.entry(i, nil)
		if err != nil || compareEntries(previous, e) >= 0 {
			return false
		}
		if !e.Deleted && !v.sound(e.Key, e.Value) {
			unsound++
		}
		previous = e
	}
	return unsound > 0
}
