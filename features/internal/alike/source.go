package alike

import (
	"context"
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

func (s *source[Cell]) chunkCount() int {
	pages := pagesPerChunk(s.width)
	return (s.layer.Pages() + pages - 1) / pages
}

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
	pages := pagesPerChunk(s.width)
	var jobs []chunkJob[Cell]
	for number := range t.chunks {
		job := chunkJob[Cell]{number: number}
		if older != nil && number < len(older.chunks) {
			job.older = older.chunks[number]
		}
		end := 0
		for end < len(changed) && changed[end].Page()/pages == number {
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
		t.put(c.firstPage/pages, c)
		done++
		if t.bytes > limit {
			return nil, &lookup.TooLargeError{Bytes: t.bytes * int64(len(t.chunks)) / int64(done)}
		}
	}
	return t, nil
}

func (s *source[Cell]) read(ctx context.Context, job chunkJob[Cell]) (*chunk[Cell], error) {
	pages := pagesPerChunk(s.width)
	c := &chunk[Cell]{firstPage: job.number * pages, has: make([]uint64, pages), starts: make([]int, pages)}
	meter := halt.On(ctx)
	appendRow := s.newReader()
	record := s.layer.Record
	if job.older == nil {
		record = s.layer.Skim().Record
	}
	cells := make([]Cell, 0, pages*page.MaxRows*s.width)
	for i := range pages {
		c.starts[i] = c.count
		for slot := range layer.PageSlots(c.firstPage+i, ^uint64(0)) {
			_, hasChanged := slices.BinarySearch(job.changed, slot)
			switch {
			case job.older != nil && !hasChanged:
				cells = append(cells, job.older.row(slot, s.width)...)
			case s.layer.Holds(slot):
				r, err := record(slot)
				if err != nil {
					return nil, err
				}
				item := r.Item()
				cells, err = appendRow(&meter, cells, &item)
				if err != nil {
					return nil, err
				}
				if meter.Stops(halt.FeatureSteps(r.Bytes())) {
					return nil, meter.Err()
				}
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
