package bulk

import (
	"io"
	"unsafe"

	"golang.org/x/sync/errgroup"

	"plat/internal/geometry/hilbert"
	"plat/internal/store/disk"
	"plat/internal/store/page"
)

// pending is a feature waiting for its page.
type pending struct {
	page.Item
	// order is its Hilbert value.
	order uint64
	// unnamed counts, from 1, the features that came without an id. It is 0 for the others.
	unnamed uint32
}

const (
	// nowhere is the order of features with no position, which so go last.
	nowhere = ^uint64(0)
	// pendingBytes is what a held feature takes besides its content: itself, and its places in the sort's arrays.
	pendingBytes = int(unsafe.Sizeof(pending{})) + 48
)

// sorter puts features in Hilbert order, and equal ones in file order. Whenever
// it holds more than its budget, it writes them out as one sorted run.
type sorter struct {
	dir    string
	budget int

	held      []*pending
	heldBytes int
	scratch   *disk.Scratch
	// spilling writes a run while the next is gathered. It owns scratch and runs until it is waited for.
	spilling errgroup.Group
	spilled  bool
	runs     []*io.SectionReader
}

func (s *sorter) add(rows []pending) error {
	for i := range rows {
		s.held = append(s.held, &rows[i])
		s.heldBytes += rows[i].Bytes() + pendingBytes
	}
	if s.heldBytes <= s.budget {
		return nil
	}
	if err := s.spilling.Wait(); err != nil {
		return err
	}
	if !s.spilled {
		s.spilled = true
		s.budget /= 2 // From now on, two runs are in memory.
	}
	run := s.takeHeld()
	s.spilling.Go(func() error { return s.spill(run) })
	return nil
}

func (s *sorter) close() {
	_ = s.spilling.Wait() // Nobody will read the run.
	if s.scratch != nil {
		s.scratch.Close()
	}
}

// takeHeld returns the held features in order, and lets go of them.
func (s *sorter) takeHeld() []*pending {
	order := make([]hilbert.Keyed, len(s.held))
	for i, row := range s.held {
		order[i] = hilbert.Keyed{Value: row.order, Item: i}
	}
	hilbert.Sort(order)
	sorted := make([]*pending, len(s.held))
	for i, next := range order {
		sorted[i] = s.held[next.Item]
	}
	s.held = nil
	s.heldBytes = 0
	return sorted
}
