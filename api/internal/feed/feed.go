// Package feed keeps a database's latest changes for the readers of /changes.
package feed

import (
	"sync"

	"plat/features"
)

const (
	// Kept is how many changes back a reader can resume or fall behind.
	Kept = 16384
	// maxBoxes is the most boxes listed beside a change's one overall box.
	maxBoxes = 16
	// maxFetched is the most changes that a reader gets at once.
	maxFetched = 256
)

// Change is one event of the feed.
type Change struct {
	Sequence   uint64 `json:"sequence"`
	Collection string `json:"collection,omitempty"`
	// Kind is edit, replace, drop, settings, or reset for changes that were missed.
	Kind  string      `json:"kind"`
	BBox  []float64   `json:"bbox"`
	Boxes [][]float64 `json:"boxes,omitempty"`
}

var wholeWorld = []float64{-180, -90, 180, 90}

func describe(e features.Event) Change {
	change := Change{Sequence: e.Sequence, Collection: e.Collection, Kind: "edit"}
	for _, g := range e.Touched {
		var box []float64
		if b := g.Bounds(); b != nil {
			box = []float64{b.West, b.South, b.East, b.North}
		}
		if len(e.Touched) <= maxBoxes {
			change.Boxes = append(change.Boxes, box)
		}
		change.BBox = union(change.BBox, box)
	}
	switch {
	case e.Dropped:
		change.Kind = "drop"
		change.BBox = wholeWorld
	case e.Whole && change.BBox == nil:
		change.Kind = "replace"
		change.BBox = wholeWorld
	case e.Configured:
		change.Kind = "settings"
	}
	return change
}

// union returns the box around b and, unless it is nil, a.
func union(a, b []float64) []float64 {
	if a == nil {
		return b
	}
	return []float64{min(a[0], b[0]), min(a[1], b[1]), max(a[2], b[2]), max(a[3], b[3])}
}

// Feed keeps the latest changes in a ring. Readers fetch from it at their own pace, so none can hold up a write.
type Feed struct {
	stopWatching func()

	mu sync.Mutex
	// ring is nil until the first change.
	ring []Change
	// The changes after oldest, up to newest, are in the ring.
	oldest, newest uint64
	// wake, unless nil, is closed at the next change.
	wake chan struct{}
}

// New returns a feed of the database's changes from now until Close.
func New(db *features.DB) *Feed {
	f := &Feed{}
	f.stopWatching = db.Watch(f.Add)
	snapshot := db.Snapshot()
	defer snapshot.Close()

	f.mu.Lock()
	defer f.mu.Unlock()
	if f.ring == nil {
		f.oldest = snapshot.Sequence()
		f.newest = f.oldest
	}
	return f
}

// Close stops watching the database.
func (f *Feed) Close() { f.stopWatching() }

// Add takes the next event, and wakes the readers.
func (f *Feed) Add(e features.Event) {
	change := describe(e)

	f.mu.Lock()
	defer f.mu.Unlock()
	if f.ring == nil {
		f.ring = make([]Change, Kept)
	}
	if e.Sequence != f.newest+1 { // A node has caught up from a backup, so every reader has missed changes.
		f.oldest = e.Sequence
	}
	f.ring[e.Sequence%Kept] = change
	f.newest = e.Sequence
	if f.newest-f.oldest > Kept {
		f.oldest++
	}
	if f.wake != nil {
		close(f.wake)
		f.wake = nil
	}
}

// After returns some of the changes after a sequence number or, if there are none yet, a channel to wait on.
func (f *Feed) After(sequence uint64) (changes []Change, wake <-chan struct{}) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if sequence < f.oldest || sequence > f.newest {
		return []Change{{Sequence: f.newest, Kind: "reset", BBox: wholeWorld}}, nil
	}
	for next := sequence + 1; next <= f.newest && len(changes) < maxFetched; next++ {
		changes = append(changes, f.ring[next%Kept])
	}
	if changes == nil && f.wake == nil {
		f.wake = make(chan struct{})
	}
	return changes, f.wake
}

// Latest returns the sequence number of the last change.
func (f *Feed) Latest() uint64 {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.newest
}
