package api

import (
	"sync"

	"plat/features"
)

const (
	// keptChanges is how far back a reader can resume or fall behind.
	keptChanges = 16384
	// maxBoxes is the most boxes listed beside a change's one overall box.
	maxBoxes = 16
)

// change is one event of the feed.
type change struct {
	Sequence   uint64 `json:"sequence"`
	Collection string `json:"collection,omitempty"`
	// Kind is edit, replace, drop, settings, or reset for changes that were missed.
	Kind  string      `json:"kind"`
	BBox  []float64   `json:"bbox"`
	Boxes [][]float64 `json:"boxes,omitempty"`
}

var wholeWorld = []float64{-180, -90, 180, 90}

// feed keeps the latest changes in a ring. Readers fetch from it at their own pace, so none can hold up a write.
type feed struct {
	mu   sync.Mutex
	ring []change
	// The changes after oldest, up to newest, are in the ring.
	oldest, newest uint64
	// wake, unless nil, is closed at the next change.
	wake chan struct{}
	stop func()
}

func newFeed(db *features.DB) *feed {
	f := &feed{}
	f.stop = db.Watch(f.add)
	snapshot := db.Snapshot()
	defer snapshot.Close()
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.ring == nil {
		f.oldest, f.newest = snapshot.Sequence(), snapshot.Sequence()
	}
	return f
}

func (f *feed) add(e features.Event) {
	next := change{Sequence: e.Sequence, Collection: e.Collection, Kind: "edit"}
	for _, g := range e.Touched {
		box := corners(g.Bounds())
		if len(e.Touched) <= maxBoxes {
			next.Boxes = append(next.Boxes, box)
		}
		if b := next.BBox; b != nil {
			box = []float64{min(b[0], box[0]), min(b[1], box[1]), max(b[2], box[2]), max(b[3], box[3])}
		}
		next.BBox = box
	}
	switch {
	case e.Dropped:
		next.Kind, next.BBox = "drop", wholeWorld
	case e.Whole && next.BBox == nil:
		next.Kind, next.BBox = "replace", wholeWorld
	case e.Configured:
		next.Kind = "settings"
	}

	f.mu.Lock()
	defer f.mu.Unlock()
	if f.ring == nil {
		f.ring, f.oldest = make([]change, keptChanges), e.Sequence-1
	}
	f.ring[e.Sequence%keptChanges], f.newest = next, e.Sequence
	if f.newest-f.oldest > keptChanges {
		f.oldest++
	}
	if f.wake != nil {
		close(f.wake)
		f.wake = nil
	}
}

// after returns some of the changes after a sequence number or, if there are none yet, a channel to wait on.
func (f *feed) after(sequence uint64) (list []change, wake <-chan struct{}) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if sequence < f.oldest || sequence > f.newest {
		return []change{{Sequence: f.newest, Kind: "reset", BBox: wholeWorld}}, nil
	}
	for ; sequence < f.newest && len(list) < 256; sequence++ {
		list = append(list, f.ring[(sequence+1)%keptChanges])
	}
	if list == nil && f.wake == nil {
		f.wake = make(chan struct{})
	}
	return list, f.wake
}

func (f *feed) latest() uint64 {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.newest
}
