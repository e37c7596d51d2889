package bulk

import (
	"golang.org/x/sync/errgroup"

	"plat/internal/store/disk"
)

// sorter puts features in Hilbert order, and equal ones in file order. Whenever
// it holds more than its budget, it writes them out as one sorted run.
type sorter struct {
	dir    string
	budget int
	held   *heldRun

	// spilling writes a run while the next is gathered. It owns the fields below until it is waited for.
	spilling errgroup.Group
	// spilled is the last run to be written, whose memory serves the next but one.
	spilled *heldRun
	scratch *disk.Scratch
	runs    []run
}

// spillIfFull starts to write the held rows if they are past the budget.
func (s *sorter) spillIfFull() error {
	if s.held.bytes <= s.budget {
		return nil
	}
	if err := s.spilling.Wait(); err != nil {
		return err
	}
	full := s.held
	if s.spilled == nil {
		s.budget /= 2 // From now on, two runs are in memory.
		s.held = new(heldRun)
	} else {
		s.held = s.spilled.emptied(s.budget)
	}
	s.spilled = full
	s.spilling.Go(func() error { return s.spill(full) })
	return nil
}

// takeRuns returns all the runs, in file order. The last stays in memory.
func (s *sorter) takeRuns() ([]run, error) {
	s.held.sort()
	if err := s.spilling.Wait(); err != nil {
		return nil, err
	}
	runs := s.runs
	runs = append(runs, s.held)
	s.runs, s.held, s.spilled = nil, nil, nil
	return runs, nil
}

func (s *sorter) close() {
	_ = s.spilling.Wait() // Nobody will read the run.
	if s.scratch != nil {
		s.scratch.Close()
		s.scratch = nil
	}
}
