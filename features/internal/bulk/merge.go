package bulk

import (
	"iter"

	"plat/internal/store/page"
)

// groupBytes is about how much of the merged rows is encoded as one job.
const groupBytes = 128 << 10

// run is rows in Hilbert order.
type run interface {
	// next appends some more rows, or none at the end. Their bytes are never reused.
	next(rows []row) ([]row, error)
}

// pages merges the runs into pages, and yields those in groups. It can be ranged over once.
func (s *sorter) pages() iter.Seq2[[][]row, error] {
	return func(yield func([][]row, error) bool) {
		merged, err := s.merge()
		for err == nil && len(merged) > 0 {
			var group [][]row
			group, err = merged.takeGroup()
			if err == nil && !yield(group, nil) {
				return
			}
		}
		if err != nil {
			yield(nil, err)
		}
	}
}

func (s *sorter) merge() (runHeap, error) {
	runs, err := s.takeRuns()
	if err != nil {
		return nil, err
	}
	var h runHeap
	for number, r := range runs {
		c := &cursor{run: r, number: number}
		if err := c.refill(); err != nil {
			return nil, err
		}
		if len(c.rows) > 0 {
			h = append(h, head{order: c.row().order(), cursor: c})
		}
	}
	for i := len(h)/2 - 1; i >= 0; i-- {
		h.sink(i)
	}
	return h, nil
}

// cursor is a place in a run. It has no rows at the run's end.
type cursor struct {
	run    run
	number int
	rows   []row
	at     int
}

func (c *cursor) row() row { return c.rows[c.at] }

func (c *cursor) refill() (err error) {
	c.at = 0
	clear(c.rows)
	c.rows, err = c.run.next(c.rows[:0])
	return err
}

// head is a cursor with the order of its row.
type head struct {
	order uint64
	*cursor
}

func (a head) before(b head) bool {
	if a.order == b.order {
		return a.number < b.number
	}
	return a.order < b.order
}

// runHeap keeps the run with the next feature on top.
type runHeap []head

func (h *runHeap) takeGroup() (group [][]row, err error) {
	for size := 0; size < groupBytes && len(*h) > 0; {
		rows, pageSize, err := h.takePage()
		if err != nil {
			return nil, err
		}
		group = append(group, rows)
		size += pageSize
	}
	return group, nil
}

// takePage returns the rows of the next page, and their size. A huge row gets a page to itself.
func (h *runHeap) takePage() (rows []row, size int, err error) {
	rows = make([]row, 0, page.MaxRows)
	weight := 0
	for len(*h) > 0 && len(rows) < page.MaxRows {
		r := (*h)[0].row()
		weight += r.weight()
		if weight > page.TargetBytes && len(rows) > 0 {
			break
		}
		rows = append(rows, r)
		size += len(r)
		if err := h.advance(); err != nil {
			return nil, 0, err
		}
	}
	return rows, size, nil
}

// advance passes over the top run's row.
func (h *runHeap) advance() error {
	top := &(*h)[0]
	top.at++
	if top.at == len(top.rows) {
		if err := top.refill(); err != nil {
			return err
		}
	}
	if len(top.rows) > 0 {
		top.order = top.row().order()
	} else {
		last := len(*h) - 1
		*top = (*h)[last]
		*h = (*h)[:last]
	}
	h.sink(0)
	return nil
}

func (h runHeap) sink(at int) {
	for child := 2*at + 1; child < len(h); child = 2*at + 1 {
		if child+1 < len(h) && h[child+1].before(h[child]) {
			child++
		}
		if !h[child].before(h[at]) {
			return
		}
		h[at], h[child] = h[child], h[at]
		at = child
	}
}
