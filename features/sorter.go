package features

import (
	"bufio"
	"io"
	"iter"
	"strconv"
	"unsafe"

	"golang.org/x/sync/errgroup"

	"plat/internal/geometry/hilbert"
	"plat/internal/pipeline"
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

// encodeRows makes a page of the rows, giving the nth that came without an id newID(n).
func encodeRows(rows []*pending, newID func(n uint32) int64) encodedPage {
	var items [page.MaxRows]page.Item
	digits := make([]byte, 0, 8*len(rows))
	for i, row := range rows {
		if items[i] = row.Item; row.unnamed > 0 {
			start := len(digits)
			digits = strconv.AppendInt(digits, newID(row.unnamed), 10)
			items[i].ID = digits[start:]
		}
	}
	return encodePage(items[:len(rows)])
}

// pageFiller gathers rows as they go on pages. A huge one gets a page to itself.
type pageFiller struct {
	rows  []*pending
	bytes int
}

// add returns the page before, if the row has to start a new one.
func (f *pageFiller) add(row *pending) (full []*pending) {
	size := row.Bytes()
	if len(f.rows) == page.MaxRows || f.bytes+size > page.TargetBytes {
		full = f.take()
	}
	if f.rows == nil {
		f.rows = make([]*pending, 0, page.MaxRows)
	}
	f.rows, f.bytes = append(f.rows, row), f.bytes+size
	return full
}

// take ends the page, and returns nil if it is empty.
func (f *pageFiller) take() []*pending {
	rows := f.rows
	*f = pageFiller{}
	return rows
}

func inPages(rows []*pending) iter.Seq[[]*pending] {
	return func(yield func([]*pending) bool) {
		var filler pageFiller
		for _, row := range rows {
			if full := filler.add(row); full != nil && !yield(full) {
				return
			}
		}
		if last := filler.take(); last != nil {
			yield(last)
		}
	}
}

func (s *sorter) spill(run []*pending) (err error) {
	if s.scratch == nil {
		if s.scratch, err = disk.NewScratch(s.dir); err != nil {
			return err
		}
	}
	start, out := s.scratch.Size(), bufio.NewWriterSize(s.scratch, 1<<20)
	for block, err := range pipeline.Map(pipeline.Items(inPages(run)), encodeBlock) {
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
