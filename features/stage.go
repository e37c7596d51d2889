package features

import (
	"cmp"
	"context"
	"slices"

	"golang.org/x/sync/errgroup"

	"plat/internal/geometry/geo"
	"plat/internal/pipeline"
	"plat/internal/store/page"
	"plat/storage"
)

const (
	// stageBatchBytes is how much an import writes with one commit.
	stageBatchBytes = 2 << 20
	// maxTouched is the most features for which an append announces each geometry.
	maxTouched = 1024
)

// stage is an import's second half: it writes the pages of a draft to disk,
// where nothing refers to them until the draft is installed.
type stage struct {
	*draft
	appending bool
	batch     storage.Batch
	// committing writes one batch while the next is filled.
	committing errgroup.Group
	added      *contents
	// written lists the numbers of the pages that may be on disk.
	written []int

	// An append keeps what it touches as geometries while they are few, and always as page bounds.
	exact  []Geometry
	coarse []geo.Box
}

func (db *DB) newStage(name string, old *Collection, appending bool) (*stage, error) {
	if appending && old != nil {
		if old.damage != nil {
			return nil, old.damage
		}
		return &stage{draft: old.revise(), appending: true}, nil
	}
	d := db.newDraft(name, db.lastGeneration.Add(1))
	if old != nil {
		d.head.Title, d.head.Attribution = old.head.Title, old.head.Attribution
		d.head.TimeProperty, d.head.Index = old.head.TimeProperty, old.head.Index
	}
	return &stage{draft: d}, nil
}

func (s *stage) build(ctx context.Context, in *intake, settings Settings) error {
	if err := s.vacate(ctx, in.ids); err != nil {
		return err
	}
	newIDs := s.assignIDs(in)
	s.schema.merge(in.schema)
	s.head.Features += in.count
	if !s.appending && !s.schema.has(s.head.TimeProperty) {
		s.head.TimeProperty = ""
	}
	if err := s.configure(settings); err != nil {
		return err
	}
	if err := s.writePages(ctx, in, newIDs); err != nil {
		return err
	}
	s.pages = s.pages.with(s.added.refs)
	s.ids.add(s.added.locators...)
	return s.index(ctx, s.added.entries)
}

// vacate removes the features that incoming ids replace, a few pages at a time.
func (s *stage) vacate(ctx context.Context, ids [][]byte) error {
	if !s.appending {
		return nil
	}
	// Going by slot reads each page once, however the file is ordered.
	var suspects []uint64
	var candidates []slot
	for i, id := range ids {
		candidates = s.ids.candidates(hashID(id), candidates[:0])
		for _, at := range candidates {
			if s.pages.holds(at) {
				suspects = append(suspects, uint64(at)<<32|uint64(i))
			}
		}
	}
	slices.Sort(suspects)
	for _, suspect := range slices.Compact(suspects) {
		at, id := slot(suspect>>32), ids[uint32(suspect)]
		if _, editing := s.edited[at.page()]; !editing && len(s.edited) >= 64 {
			if err := s.flushVacated(ctx); err != nil {
				return err
			}
		}
		r, err := s.record(at)
		if err != nil {
			return err
		}
		if string(idKey(r.ID())) == string(idKey(id)) {
			s.touch(r.Item().Geometry)
			if err := s.set(at, page.Item{}); err != nil {
				return err
			}
		}
	}
	return s.flushVacated(ctx)
}

func (s *stage) flushVacated(ctx context.Context) error {
	for number := range s.edited {
		s.written, s.coarse = append(s.written, number), append(s.coarse, s.pages.at(number).bounds)
	}
	s.flushPages(&s.batch, false)
	return s.commit(ctx)
}

// assignIDs returns the ids for the features that have none, in file order.
func (s *stage) assignIDs(in *intake) []int64 {
	ids, last := make([]int64, in.unnamed), max(s.head.LastID, in.lastID)
	s.head.LastID = last
	taken := func(id ID) bool { return in.has([]byte(id.json)) || s.taken(id) }
	for i := range ids {
		last = nextID(last, taken)
		ids[i], s.head.LastID = last, min(last, trackedIDs-1)
	}
	return ids
}

func (s *stage) writePages(ctx context.Context, in *intake, newIDs []int64) error {
	encode := func(p sortedPage) (sortedPage, error) {
		if p.body == nil {
			p.encodedPage = encodeRows(p.rows, func(n uint32) int64 { return newIDs[n-1] })
		}
		return p, nil
	}
	// An append needs each geometry, to tell what it touches.
	reuse := !s.appending && (len(newIDs) == 0 || newIDs[len(newIDs)-1] == likelyID(uint32(len(newIDs))))
	s.added = newContents(in.count)
	// A new generation is swept as a whole, so its summaries can wait. Keys then
	// reach the disk in order, which spares the storage engine most of its merging.
	var lastly storage.Batch
	summaries := &lastly
	if s.appending {
		summaries = &s.batch
	}
	for p, err := range pipeline.Map(in.sorter.pages(reuse), encode) {
		if err != nil {
			return err
		}
		number := s.head.Pages
		if err := s.checkRoom(number); err != nil {
			return err
		}
		s.head.Pages, s.written = number+1, append(s.written, number)
		summaries.Set(s.key(summaryPart, number, s.head.Revision), p.summary)
		s.batch.Set(s.key(pagePart, number, s.head.Revision), p.body)
		s.added.add(number, s.head.Revision, p.summary)
		for _, row := range p.rows {
			s.touch(row.Geometry)
		}
		if s.batch.Size() >= stageBatchBytes {
			if err := s.commit(ctx); err != nil {
				return err
			}
		}
	}
	if err := s.commit(ctx); err != nil {
		return err
	}
	if err := s.committing.Wait(); err != nil {
		return err
	}
	return s.db.store.Commit(&lastly)
}

func (s *stage) commit(ctx context.Context) error {
	if err := cmp.Or(s.committing.Wait(), ctx.Err()); err != nil {
		return err
	}
	full := s.batch
	s.batch = storage.Batch{}
	s.committing.Go(func() error { return s.db.store.Commit(&full) })
	return nil
}

func (s *stage) touch(g geo.Geometry) {
	if s.appending && len(s.exact) <= maxTouched && g.Vertices() > 0 {
		s.exact = append(s.exact, sealed(g))
	}
}

// touched returns what an append changes on the map.
func (s *stage) touched() []Geometry {
	if len(s.exact) <= maxTouched {
		return s.exact
	}
	for _, ref := range s.added.refs {
		s.coarse = append(s.coarse, ref.bounds)
	}
	var boxes []Geometry
	for neighbours := range slices.Chunk(s.coarse, len(s.coarse)/maxTouched+1) {
		box := geo.EmptyBox()
		for _, bounds := range neighbours {
			box = box.Union(bounds)
		}
		if !box.IsEmpty() {
			boxes = append(boxes, sealed(box.Geometry()))
		}
	}
	return boxes
}

// abandon removes what the stage wrote.
func (s *stage) abandon() {
	switch _ = s.committing.Wait(); {
	case s.db.Failure() != nil:
		// The head may have reached the disk; the next start decides.
	case !s.appending:
		s.db.reclaimer.retire(nil, garbage{generations: []uint64{s.number}})
	default:
		// At once, or the next commit would make this revision's pages look committed.
		var keys [][]byte
		for _, number := range s.written {
			keys = append(keys, s.pageKeys(number, s.head.Revision)...)
		}
		if err := s.db.deleteKeys(keys); err != nil {
			_ = s.db.breakOn(err)
		}
		s.db.reclaimer.retire(nil, garbage{bytes: len(s.written) * page.TargetBytes / 2})
	}
}
