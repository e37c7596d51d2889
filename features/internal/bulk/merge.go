package bulk

import (
	"bufio"
	"container/heap"
	"iter"
	"sort"

	"plat/features/internal/layer"
)

// sortedPage is a page of an import: its rows, or what they were encoded to already.
type sortedPage struct {
	rows []*pending
	layer.EncodedPage
}

// pages merges the runs into pages. It can be ranged over once.
//
// Most files list a region's features together, so few of a spilled page's neighbours
// are in other runs. With reuse, such a page is passed on as it is, at the price of
// those few coming after it.
func (s *sorter) pages(reuse bool) iter.Seq2[sortedPage, error] {
	return func(yield func(sortedPage, error) bool) {
		var filler pageFiller
		emit := func(rows []*pending) bool { return rows == nil || yield(sortedPage{rows: rows}, nil) }
		runs, err := s.openRuns()
		for len(runs) > 0 && err == nil {
			run := runs[0]
			switch {
			case run.closed.Body == nil:
				if !emit(filler.add(run.rows[0])) {
					return
				}
				err = runs.advance(1)
			case reuse && runs.topIsCompact():
				if !emit(filler.take()) || !yield(sortedPage{EncodedPage: run.closed}, nil) {
					return
				}
				err = runs.advance(len(run.rows))
			default:
				err = run.open()
			}
		}
		if err != nil {
			yield(sortedPage{}, err)
			return
		}
		emit(filler.take())
	}
}

func (s *sorter) openRuns() (runHeap, error) {
	if err := s.spilling.Wait(); err != nil {
		return nil, err
	}
	var runs runHeap
	for i, section := range s.runs {
		run := &runReader{in: bufio.NewReaderSize(section, 128<<10), number: i}
		if err := run.refill(); err != nil {
			return nil, err
		}
		heap.Push(&runs, run)
	}
	if last := s.takeHeld(); len(last) > 0 {
		heap.Push(&runs, &runReader{rows: last, number: len(s.runs)})
	}
	return runs, nil
}

// runHeap keeps the run with the next feature on top.
type runHeap []*runReader

// advance passes over n rows of the top run.
func (h *runHeap) advance(n int) error {
	run := (*h)[0]
	run.rows = run.rows[n:]
	if len(run.rows) == 0 {
		if err := run.refill(); err != nil {
			return err
		}
	}
	if len(run.rows) == 0 {
		heap.Pop(h)
	} else {
		heap.Fix(h, 0)
	}
	return nil
}

// topIsCompact reports whether the top run's block has more rows than the other runs are seen to have among them.
func (h runHeap) topIsCompact() bool {
	own := h[0].rows
	last := own[len(own)-1].order
	among := 0
	for _, other := range h[1:] {
		among += sort.Search(len(other.rows), func(i int) bool { return other.rows[i].order >= last })
		if among >= len(own) {
			return false
		}
	}
	return true
}

func (h runHeap) Len() int      { return len(h) }
func (h runHeap) Swap(i, k int) { h[i], h[k] = h[k], h[i] }
func (h *runHeap) Push(run any) { *h = append(*h, run.(*runReader)) }

func (h runHeap) Less(i, k int) bool {
	a, b := h[i].rows[0].order, h[k].rows[0].order
	if a != b {
		return a < b
	}
	return h[i].number < h[k].number
}

func (h *runHeap) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
