package bulk

import (
	"context"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"plat/features/internal/layer"
	"plat/internal/geometry/geo"
	"plat/internal/pipeline"
	"plat/internal/store/kv"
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

	// summaries stays empty in an append, whose keys need no order and so all go in batch.
	batch, summaries kv.Batch
	// write takes each full pair of batches, and finish follows the last.
	write  func(batch, summaries *kv.Batch) error
	finish func() error
	// committing writes one batch while the next is filled.
	committing errgroup.Group
}

// Fill writes the features to the empty draft of a new generation.
// An intake can be staged once, and has stopped writing when this returns.
func (in *Intake) Fill(ctx context.Context, d *layer.Draft, settings layer.Settings) error {
	loader := in.backing.Store.Load()
	defer loader.Close()
	write := func(bodies, summaries *kv.Batch) error {
		if err := loader.Add(bodies); err != nil {
			return err
		}
		return loader.AddLast(summaries)
	}
	s := &stage{in: in, draft: d, write: write, finish: loader.Finish}
	return s.run(ctx, settings)
}

// Append is Fill for a draft that has features, of which it removes those whose
// ids come again. It returns what changes on the map.
func (in *Intake) Append(ctx context.Context, d *layer.Draft, settings layer.Settings) ([]geo.Geometry, error) {
	write := func(batch, _ *kv.Batch) error { return in.backing.Commit(batch) }
	s := &stage{in: in, draft: d, touched: new(footprint), write: write, finish: func() error { return nil }}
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
	if err := s.writePages(ctx, packer, newID); err != nil {
		return err
	}
	// The load is finished, and the scratch file freed, while the index is built.
	s.committing.Go(s.finish)
	s.committing.Go(func() error {
		s.in.sorter.close()
		return nil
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
		s.in.tally.Replaced++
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

// encodedGroup is pages of an import, with the rows that they were made of.
type encodedGroup struct {
	*group
	encoded []layer.EncodedPage
}

// writePages stores the pages.
func (s *stage) writePages(ctx context.Context, packer *layer.Packer, newID func(int) int64) error {
	unpackers := sync.Pool{New: func() any { return new(unpacker) }}
	encode := func(g *group) (encodedGroup, error) {
		u := unpackers.Get().(*unpacker)
		defer unpackers.Put(u)
		encoded := make([]layer.EncodedPage, len(g.pages))
		for i, rows := range g.pages {
			encoded[i] = layer.EncodePage(u.unpack(rows, newID))
		}
		return encodedGroup{group: g, encoded: encoded}, nil
	}
	summaries := &s.summaries
	if s.appending() {
		summaries = &s.batch
	}
	for g, err := range pipeline.Map(s.in.pages, encode) {
		if err != nil {
			return err
		}
		for i, encoded := range g.encoded {
			bounds, err := packer.Add(encoded, summaries, &s.batch)
			if err != nil {
				return err
			}
			s.touch(g.pages[i], bounds, newID)
		}
		g.release()
		if s.batch.Size() < stageBatchBytes {
			continue
		}
		if err := s.commit(ctx); err != nil {
			return err
		}
	}
	if err := s.commit(ctx); err != nil {
		return err
	}
	return s.committing.Wait()
}

func (s *stage) touch(rows []byte, bounds geo.Box, newID func(int) int64) {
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
	batch, summaries := s.batch, s.summaries
	s.batch = kv.Batch{}
	s.summaries = kv.Batch{}
	s.committing.Go(func() error { return s.write(&batch, &summaries) })
	return nil
}
