package bulk

import (
	"context"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"plat/features/internal/layer"
	"plat/internal/geometry/geo"
	"plat/internal/pipeline"
	"plat/storage"
)

const (
	// stageBatchBytes is how much an import writes with one commit.
	stageBatchBytes = 2 << 20
	// vacatedPages is how many pages an append edits before it writes them.
	vacatedPages = 64
)

// stage writes an intake's features to a draft.
type stage struct {
	in    *Intake
	draft *layer.Draft
	// touched is nil unless the import is an append.
	touched *footprint

	batch storage.Batch
	// write takes each full batch, and finish follows the last.
	write  func(*storage.Batch) error
	finish func() error
	// committing writes one batch while the next is filled.
	committing errgroup.Group
}

// Fill writes the features to the empty draft of a new generation.
// An intake can be staged once, and has stopped writing when this returns.
func (in *Intake) Fill(ctx context.Context, d *layer.Draft, settings layer.Settings) error {
	loader := in.backing.Store.Load()
	defer loader.Close()
	s := &stage{in: in, draft: d, write: loader.Add, finish: loader.Finish}
	return s.run(ctx, settings)
}

// Append is Fill for a draft that has features, of which it removes those whose
// ids come again. It returns what changes on the map.
func (in *Intake) Append(ctx context.Context, d *layer.Draft, settings layer.Settings) ([]geo.Geometry, error) {
	s := &stage{in: in, draft: d, touched: new(footprint), write: in.backing.Commit, finish: func() error { return nil }}
	if err := s.run(ctx, settings); err != nil {
		return nil, err
	}
	return s.touched.geometries(), nil
}

func (s *stage) appending() bool { return s.touched != nil }

func (s *stage) run(ctx context.Context, settings layer.Settings) error {
	// After an error, the caller removes what was written.
	defer func() { _ = s.committing.Wait() }()
	if s.appending() {
		if err := s.vacate(ctx); err != nil {
			return err
		}
	}
	inFile := func(id layer.ID) bool { return s.in.ids.has([]byte(id)) }
	newID := s.draft.AssignIDs(s.in.unnamed, s.in.lastID, inFile)
	packer := s.draft.Pack(s.in.tally.Count, s.in.schema.Schema())
	if !s.appending() {
		s.draft.MarkPristine()
		s.draft.DropUnusedSettings()
	}
	if err := s.draft.Configure(settings); err != nil {
		return err
	}
	s.in.ids = idSet{} // The index will need their memory.
	summaries, err := s.writePages(ctx, packer, newID)
	if err != nil {
		return err
	}
	s.in.sorter.close()
	// The summaries are stored while the index is built.
	s.committing.Go(func() error {
		if err := s.write(summaries); err != nil {
			return err
		}
		return s.finish()
	})
	if err := packer.Index(ctx); err != nil {
		return err
	}
	return s.committing.Wait()
}

// suspect is a slot (high half) that may hold the id with that place in the intake (low half).
type suspect uint64

func (s suspect) slot() layer.Slot { return layer.Slot(s >> 32) }
func (s suspect) place() int       { return int(uint32(s)) }

// suspects are in slot order, so that each page is read once however the file is ordered.
func (s *stage) suspects() []suspect {
	var all []suspect
	var candidates []layer.Slot
	for i := range s.in.ids.count {
		candidates = s.draft.Candidates(s.in.ids.at(i), candidates[:0])
		for _, slot := range candidates {
			all = append(all, suspect(slot)<<32|suspect(i))
		}
	}
	slices.Sort(all)
	return slices.Compact(all)
}

// vacate removes the features that incoming ids replace, a few pages at a time.
func (s *stage) vacate(ctx context.Context) error {
	for _, next := range s.suspects() {
		if !s.draft.Editing(next.slot()) && s.draft.EditedPages() >= vacatedPages {
			if err := s.flushVacated(ctx); err != nil {
				return err
			}
		}
		r, err := s.draft.Record(next.slot())
		if err != nil {
			return err
		}
		if !layer.SameID(r.ID(), s.in.ids.at(next.place())) {
			continue
		}
		s.touched.addGeometry(r.Item().Geometry)
		if err := s.draft.Vacate(next.slot()); err != nil {
			return err
		}
	}
	return s.flushVacated(ctx)
}

func (s *stage) flushVacated(ctx context.Context) error {
	bounds := s.draft.FlushEdits(&s.batch)
	s.touched.addPages(bounds...)
	return s.commit(ctx)
}

// finishedPage is a page of an import, with the rows that it was made of.
type finishedPage struct {
	layer.EncodedPage
	rows []row
}

// writePages stores the pages. It returns a batch of the summaries that are still to be stored.
func (s *stage) writePages(ctx context.Context, packer *layer.Packer, newID func(int) int64) (*storage.Batch, error) {
	unpackers := sync.Pool{New: func() any { return new(unpacker) }}
	encode := func(group [][]row) ([]finishedPage, error) {
		u := unpackers.Get().(*unpacker)
		defer unpackers.Put(u)
		pages := make([]finishedPage, len(group))
		for i, rows := range group {
			pages[i] = finishedPage{EncodedPage: layer.EncodePage(u.unpack(rows, newID)), rows: rows}
		}
		return pages, nil
	}
	// A new generation is swept as a whole, so its summaries can wait. Keys then
	// come in order, as a load needs.
	lastly := new(storage.Batch)
	summaries := lastly
	if s.appending() {
		summaries = &s.batch
	}
	for p, err := range pipeline.Flatten(pipeline.Map(s.in.sorter.pages(), encode)) {
		if err != nil {
			return nil, err
		}
		bounds, err := packer.Add(p.EncodedPage, summaries, &s.batch)
		if err != nil {
			return nil, err
		}
		s.touch(p.rows, bounds, newID)
		if s.batch.Size() < stageBatchBytes {
			continue
		}
		if err := s.commit(ctx); err != nil {
			return nil, err
		}
	}
	if err := s.commit(ctx); err != nil {
		return nil, err
	}
	return lastly, s.committing.Wait()
}

func (s *stage) touch(rows []row, bounds geo.Box, newID func(int) int64) {
	if !s.appending() {
		return
	}
	s.touched.addPages(bounds)
	if s.touched.isCoarse() {
		return
	}
	for _, item := range new(unpacker).unpack(rows, newID) {
		s.touched.addGeometry(item.Geometry)
	}
}

// commit starts to write the batch, once the one before is written.
func (s *stage) commit(ctx context.Context) error {
	if err := s.committing.Wait(); err != nil {
		return err
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	full := s.batch
	s.batch = storage.Batch{}
	s.committing.Go(func() error { return s.write(&full) })
	return nil
}
