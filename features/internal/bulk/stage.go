package bulk

import (
	"context"
	"slices"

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
	// committing writes one batch while the next is filled.
	committing errgroup.Group
}

// Fill writes the features to the empty draft of a new generation.
// An intake can be staged once, and has stopped writing when this returns.
func (in *Intake) Fill(ctx context.Context, d *layer.Draft, settings layer.Settings) error {
	s := &stage{in: in, draft: d}
	return s.run(ctx, settings)
}

// Append is Fill for a draft that has features, of which it removes those whose
// ids come again. It returns what changes on the map.
func (in *Intake) Append(ctx context.Context, d *layer.Draft, settings layer.Settings) ([]geo.Geometry, error) {
	s := &stage{in: in, draft: d, touched: new(footprint)}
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
	inFile := func(id layer.ID) bool { return s.in.has([]byte(id)) }
	newIDs := s.draft.AssignIDs(s.in.unnamed, s.in.lastID, inFile)
	packer := s.draft.Pack(s.in.tally.Count, s.in.schema)
	if !s.appending() {
		s.draft.MarkPristine()
		s.draft.DropUnusedSettings()
	}
	if err := s.draft.Configure(settings); err != nil {
		return err
	}
	if err := s.writePages(ctx, packer, newIDs); err != nil {
		return err
	}
	return packer.Index(ctx)
}

// suspect is a slot (high half) that may hold the id with that place in the intake (low half).
type suspect uint64

func (s suspect) slot() layer.Slot { return layer.Slot(s >> 32) }
func (s suspect) place() uint32    { return uint32(s) }

// suspects are in slot order, so that each page is read once however the file is ordered.
func (s *stage) suspects() []suspect {
	var all []suspect
	var candidates []layer.Slot
	for i, id := range s.in.ids {
		candidates = s.draft.Candidates(id, candidates[:0])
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
		if !layer.SameID(r.ID(), s.in.ids[next.place()]) {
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

func (s *stage) writePages(ctx context.Context, packer *layer.Packer, newIDs []int64) error {
	newID := func(n uint32) int64 { return newIDs[n-1] }
	encode := func(p sortedPage) (sortedPage, error) {
		if p.Body == nil {
			p.EncodedPage = encodeRows(p.rows, newID)
		}
		return p, nil
	}
	last := uint32(len(newIDs))
	idsAsSpilled := last == 0 || newID(last) == likelyID(last)
	// An append needs each geometry, to tell what it touches.
	reuse := idsAsSpilled && !s.appending()
	// A new generation is swept as a whole, so its summaries can wait. Keys then
	// reach the disk in order, which spares the storage engine most of its merging.
	var lastly storage.Batch
	summaries := &lastly
	if s.appending() {
		summaries = &s.batch
	}
	for p, err := range pipeline.Map(s.in.sorter.pages(reuse), encode) {
		if err != nil {
			return err
		}
		bounds, err := packer.Add(p.EncodedPage, summaries, &s.batch)
		if err != nil {
			return err
		}
		s.touch(p.rows, bounds)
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
	if err := s.committing.Wait(); err != nil {
		return err
	}
	return s.in.backing.Commit(&lastly)
}

func (s *stage) touch(rows []*pending, bounds geo.Box) {
	if !s.appending() {
		return
	}
	s.touched.addPages(bounds)
	for _, row := range rows {
		s.touched.addGeometry(row.Geometry)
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
	s.committing.Go(func() error { return s.in.backing.Commit(&full) })
	return nil
}
