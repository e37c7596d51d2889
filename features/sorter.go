package features

import (
	"bufio"
	"container/heap"
	"io"
	"iter"
	"slices"
	"unsafe"

	"golang.org/x/sync/errgroup"

	"plat/internal/disk"
	"plat/internal/hilbert"
	"plat/internal/page"
	"plat/internal/pipeline"
)

// pending is a feature waiting for its page.
type pending struct {
	page.Item
	// order is its Hilbert value.
	order uint64
	// unnamed is its place among the features that have no id yet.
	unnamed uint32
}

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
		s.heldBytes += rows[i].Bytes() + int(unsafe.Sizeof(rows[i])) + 48
	}
	if s.heldBytes <= s.budget {
		return nil
	}
	if err := s.spilling.Wait(); err != nil {
		return err
	}
	if !s.spilled {
		s.spilled, s.budget = true, s.budget/2 // From now on, two runs are in memory.
	}
	run := s.takeHeld()
	s.spilling.Go(func() error { return s.spill(run) })
	return nil
}

func (s *sorter) close() {
	if _ = s.spilling.Wait(); s.scratch != nil {
		s.scratch.Close()
	}
}

// takeHeld returns the held features in order, and lets go of them.
func (s *sorter) takeHeld() []*pending {
	order, sorted := make([]hilbert.Keyed, len(s.held)), make([]*pending, len(s.held))
	for i, row := range s.held {
		order[i] = hilbert.Keyed{Value: row.order, Item: i}
	}
	hilbert.Sort(order)
	for i, next := range order {
		sorted[i] = s.held[next.Item]
	}
	s.held, s.heldBytes = nil, 0
	return sorted
}

// inPages groups rows as they go on pages. A huge one gets a page to itself.
func inPages(rows iter.Seq2[*pending, error]) iter.Seq2[[]*pending, error] {
	return func(yield func([]*pending, error) bool) {
		group, bytes := make([]*pending, 0, page.MaxRows), 0
		for row, err := range rows {
			if err != nil {
				yield(nil, err)
				return
			}
			size := row.Bytes()
			if len(group) == page.MaxRows || len(group) > 0 && bytes+size > page.TargetBytes {
				if !yield(group, nil) {
					return
				}
				group, bytes = make([]*pending, 0, page.MaxRows), 0
			}
			group, bytes = append(group, row), bytes+size
		}
		if len(group) > 0 {
			yield(group, nil)
		}
	}
}

// itemsOf copies the rows' items into room, which callers keep on the stack.
func itemsOf(rows []*pending, room *[page.MaxRows]page.Item) []page.Item {
	for i, row := range rows {
		room[i] = row.Item
	}
	return room[:len(rows)]
}

// A run is a series of blocks: size (4) | rows (1) | order (8) and unnamed (4) per row | page.
const spilledRowBytes = 12

func encodeBlock(rows []*pending) ([]byte, error) {
	block := append(make([]byte, 4, 5+spilledRowBytes*len(rows)), byte(len(rows)))
	for _, row := range rows {
		block = le.AppendUint32(le.AppendUint64(block, row.order), row.unnamed)
	}
	block = page.Encode(block, itemsOf(rows, new([page.MaxRows]page.Item)))
	le.PutUint32(block, uint32(len(block)-4))
	return block, nil
}

func (s *sorter) spill(run []*pending) (err error) {
	if s.scratch == nil {
		if s.scratch, err = disk.NewScratch(s.dir); err != nil {
			return err
		}
	}
	start, out := s.scratch.Size(), bufio.NewWriterSize(s.scratch, 1<<20)
	for block, err := range pipeline.Map(inPages(pipeline.Items(slices.Values(run))), encodeBlock) {
		if err == nil {
			_, err = out.Write(block)
		}
		if err != nil {
			return err
		}
	}
	err = out.Flush()
	s.runs = append(s.runs, io.NewSectionReader(s.scratch, start, s.scratch.Size()-start))
	return err
}

// sorted yields every feature in order. It can be ranged over once.
func (s *sorter) sorted() iter.Seq2[*pending, error] {
	return func(yield func(*pending, error) bool) {
		var runs runHeap
		err := s.spilling.Wait()
		for i := 0; i < len(s.runs) && err == nil; i++ {
			run := &runReader{in: bufio.NewReaderSize(s.runs[i], 128<<10), number: i}
			if err = run.refill(); len(run.rows) > 0 {
				heap.Push(&runs, run)
			}
		}
		if last := s.takeHeld(); len(last) > 0 {
			heap.Push(&runs, &runReader{rows: last, number: len(s.runs)})
		}
		for len(runs) > 0 && err == nil {
			run := runs[0]
			if !yield(run.rows[0], nil) {
				return
			}
			if run.rows = run.rows[1:]; len(run.rows) == 0 && run.in != nil {
				err = run.refill()
			}
			if len(run.rows) == 0 {
				heap.Pop(&runs)
			} else {
				heap.Fix(&runs, 0)
			}
		}
		if err != nil {
			yield(nil, err)
		}
	}
}

// runReader has no input if it is the last run, which stays in memory.
type runReader struct {
	in     *bufio.Reader
	number int
	block  []byte
	rows   []*pending
}

// refill reads the next block. At the end of the run it leaves rows empty.
func (r *runReader) refill() error {
	var size [4]byte
	if _, err := io.ReadFull(r.in, size[:]); err == io.EOF {
		return nil
	} else if err != nil {
		return err
	}
	length := int(le.Uint32(size[:]))
	r.block = slices.Grow(r.block[:0], length)[:length]
	if _, err := io.ReadFull(r.in, r.block); err != nil {
		return err
	}
	p, err := page.Decode(r.block[1+int(r.block[0])*spilledRowBytes:])
	if err != nil {
		return err
	}
	rows := make([]pending, p.Len())
	r.rows = make([]*pending, 0, len(rows))
	for i := range rows {
		extra := r.block[1+i*spilledRowBytes:]
		rows[i] = pending{p.Record(i).Item(), le.Uint64(extra), le.Uint32(extra[8:])}
		r.rows = append(r.rows, &rows[i])
	}
	return nil
}

// runHeap keeps the run with the next feature on top.
type runHeap []*runReader

func (h runHeap) Len() int      { return len(h) }
func (h runHeap) Swap(i, k int) { h[i], h[k] = h[k], h[i] }
func (h *runHeap) Push(run any) { *h = append(*h, run.(*runReader)) }

func (h runHeap) Less(i, k int) bool {
	a, b := h[i].rows[0].order, h[k].rows[0].order
	return a < b || a == b && h[i].number < h[k].number
}

func (h *runHeap) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
