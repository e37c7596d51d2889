package cluster

import (
	"sync"

	"plat/features/internal/cluster/ledger"
)

// maxInboxBytes bounds what is held for a node that is behind. It asks for the rest later.
const maxInboxBytes = 32 << 20

// inbox holds the entries that have arrived, in any order, until their turn.
type inbox struct {
	// arrived wakes the follower.
	arrived chan struct{}

	mu      sync.Mutex
	entries map[uint64][]byte
	bytes   int
	// next is the index that the follower wants, and last the highest that the log is known to have.
	next, last uint64
}

func (in *inbox) put(e ledger.Entry) {
	in.mu.Lock()
	wanted := e.Index >= in.next && in.entries[e.Index] == nil
	if wanted && (in.bytes < maxInboxBytes || e.Index < in.next+fetchedAtOnce) {
		in.entries[e.Index] = e.Data
		in.bytes += len(e.Data)
	}
	in.mu.Unlock()
	in.expect(e.Index)
}

// expect notes that the log reaches an index.
func (in *inbox) expect(index uint64) {
	in.mu.Lock()
	in.last = max(in.last, index)
	in.mu.Unlock()
	select {
	case in.arrived <- struct{}{}:
	default:
	}
}

// from forgets what lies before an index, and returns the unbroken run of entries from there, and the log's last index.
func (in *inbox) from(index uint64) (run []ledger.Entry, last uint64) {
	in.mu.Lock()
	defer in.mu.Unlock()
	forget := func(index uint64) {
		in.bytes -= len(in.entries[index])
		delete(in.entries, index)
	}
	if index-in.next > uint64(len(in.entries)) {
		for held := range in.entries {
			if held < index {
				forget(held)
			}
		}
		in.next = index
	}
	for ; in.next < index; in.next++ {
		forget(in.next)
	}
	for ; in.entries[index] != nil && len(run) < maxEdits; index++ {
		run = append(run, ledger.Entry{Index: index, Data: in.entries[index]})
	}
	return run, in.last
}

// behind returns how many known entries the follower has not yet applied.
func (in *inbox) behind() uint64 {
	in.mu.Lock()
	defer in.mu.Unlock()
	return max(in.last+1, in.next) - max(in.next, 1)
}
