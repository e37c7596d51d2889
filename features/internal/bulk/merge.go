package bulk

import (
	"iter"
	"sync"

	"plat/internal/store/page"
)

// groupBytes is about how much of the merged rows is encoded as one job.
const groupBytes = 128 << 10

// run is rows in Hilbert order.
type run interface {
	// next appends some more rows, or none at the end. Their bytes
	// last until the next call, unless they are of a row longer than maxBlockBytes.
	next(rows []row) ([]row, error)
}

// group is some pages, each its rows end to end. So copied together, rows give the garbage
// collector nothing to trace, and the memory that they pass through stays in the processor's cache.
type group struct {
	pages [][]byte
	rows  []byte
}

var groups = sync.Pool{New: func() any { return &group{rows: make([]byte, 0, 2*groupBytes)} }}

// release gives up the group's memory, to be used again.
func (g *group) release() {
	clear(g.pages)
	g.pages = g.pages[:0]
	g.rows = g.rows[:0]
	groups.Put(g)
}

// pages merges the runs into pages, and yields those in groups. It can be ranged over once.
func (s *sorter) pages() iter.Seq2[*group, error] {
	return func(yield func(*group, error) bool) {
		merged, err := s.merge()
		for err == nil && len(merged) > 0 {
			var next *group
			next, err = merged.takeGroup()
			if err == nil && !yield(next, nil) {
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

func (h *runHeap) takeGroup() (*group, error) {
	g := groups.Get().(*group)
	for size := 0; size < groupBytes && len(*h) > 0; {
		rows, err := h.takePage(g)
		if err != nil {
			return nil, err
		}
		g.pages = append(g.pages, rows)
		size += len(rows)
	}
	return g, nil
}

// takePage copies the rows of the next page to the group, and returns them.
// A huge row gets a page to itself, and stays where it is.
func (h *runHeap) takePage(g *group) ([]byte, error) {
	if r := (*h)[0].row(); r.weight() > page.TargetBytes && len(r) > maxBlockBytes {
		return r, h.advance()
	}
	start := len(g.rows)
	weight := 0
	for count := 0; len(*h) > 0 && count < page.MaxRows; count++ {
		r := (*h)[0].row()
		weight += r.weight()
		if weight > page.TargetBytes && count > 0 {
			break
		}
		g.rows = append(g.rows, r...)
		if err := h.advance(); err != nil {
			return nil, err
		}
	}
	return g.rows[start:], nil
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
