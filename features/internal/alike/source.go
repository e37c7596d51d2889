package alike

import (
	"context"
	"iter"
	"math/bits"
	"slices"

	"plat/features/internal/layer"
	"plat/features/internal/lookup"
	"plat/internal/halt"
	"plat/internal/pipeline"
	"plat/internal/store/page"
)

// reader appends a feature's row, or nothing if it has none. It is for one goroutine.
type reader[Cell any] func(m *halt.Meter, cells []Cell, item *page.Item) ([]Cell, error)

// source reads the rows of a layer.
type source[Cell any] struct {
	layer     *layer.Layer
	width     int
	newReader func() reader[Cell]
	// finish sets what a chunk knows of its cells.
	finish func(*chunk[Cell])
}

// chunkJob is a chunk to read. If there is an older one, only the slots that have changed are read.
type chunkJob[Cell any] struct {
	number  int
	older   *chunk[Cell]
	changed []layer.Slot
}

func (s *source[Cell]) chunkCount() int { return (s.layer.Pages() + chunkPages - 1) / chunkPages }

// stream reads the chunks on every core, and keeps none.
func (s *source[Cell]) stream(ctx context.Context) chunks[Cell] {
	read := func(number int) (*chunk[Cell], error) { return s.read(ctx, chunkJob[Cell]{number: number}) }
	return pipeline.Map(upTo(s.chunkCount()), read)
}

// tabulate returns the layer's table, given an older one, which may be nil or unfinished, and the slots in which
// that differs, sorted. With an error, it returns the part that is done, unless the table is too large.
func (s *source[Cell]) tabulate(
	ctx context.Context, older *table[Cell], changed []layer.Slot, limit int64,
) (*table[Cell], error) {
	t := &table[Cell]{width: s.width, chunks: make([]*chunk[Cell], s.chunkCount())}
	var jobs []chunkJob[Cell]
	for number := range t.chunks {
		job := chunkJob[Cell]{number: number}
		if older != nil && number < len(older.chunks) {
			job.older = older.chunks[number]
		}
		end := 0
		for end < len(changed) && changed[end].Page()/chunkPages == number {
			end++
		}
		job.changed = changed[:end]
		changed = changed[end:]
		if job.older != nil && end == 0 {
			t.put(number, job.older)
		} else {
			jobs = append(jobs, job)
		}
	}
	done := len(t.chunks) - len(jobs)
	read := func(job chunkJob[Cell]) (*chunk[Cell], error) { return s.read(ctx, job) }
	for c, err := range pipeline.Map(pipeline.Items(slices.Values(jobs)), read) {
		if err != nil {
			return t, err
		}
		t.put(c.firstPage/chunkPages, c)
		done++
		if t.bytes > limit {
			return nil, &lookup.TooLargeError{Bytes: t.bytes * int64(len(t.chunks)) / int64(done)}
		}
	}
	return t, nil
}

func (s *source[Cell]) featuresIn(c *chunk[Cell]) int {
	count := 0
	for i := range chunkPages {
		count += bits.OnesCount64(s.layer.LiveRows(c.firstPage + i))
	}
	return count
}

func (s *source[Cell]) read(ctx context.Context, job chunkJob[Cell]) (*chunk[Cell], error) {
	c := &chunk[Cell]{firstPage: job.number * chunkPages}
	meter := halt.On(ctx)
	appendRow := s.newReader()
	record := s.layer.Record
	if job.older == nil {
		record = s.layer.Skim().Record
	}
	var item page.Item
	appendSlot := func(cells []Cell, slot layer.Slot) ([]Cell, error) {
		r, err := record(slot)
		if err != nil {
			return nil, err
		}
		if meter.Stops(halt.FeatureSteps(r.Bytes())) {
			return nil, meter.Err()
		}
		item = r.Item()
		return appendRow(&meter, cells, &item)
	}
	cells := make([]Cell, 0, min(s.featuresIn(c)*s.width, 1<<16))
	for i := range chunkPages {
		c.starts[i] = c.count
		for slot := range layer.PageSlots(c.firstPage+i, s.layer.LiveRows(c.firstPage+i)) {
			var err error
			if _, hasChanged := slices.BinarySearch(job.changed, slot); job.older != nil && !hasChanged {
				cells = append(cells, job.older.row(slot, s.width)...)
			} else {
				cells, err = appendSlot(cells, slot)
			}
			if err != nil {
				return nil, err
			}
			if len(cells) > c.count*s.width {
				c.has[i] |= 1 << slot.Row()
				c.count++
			}
		}
	}
	c.cells = cells
	if len(cells) < cap(cells) {
		c.cells = slices.Clone(cells)
	}
	s.finish(c)
	return c, meter.Err()
}

// distinct sorts slots, and leaves each once.
func distinct(slots []layer.Slot) []layer.Slot {
	return slices.Compact(slices.Sorted(slices.Values(slots)))
}

// upTo is a stream of the numbers below one.
func upTo(end int) iter.Seq2[int, error] {
	return func(yield func(int, error) bool) {
		for i := range end {
			if !yield(i, nil) {
				return
			}
		}
	}
}
