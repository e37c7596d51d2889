package thin

import (
	"sync"
	"sync/atomic"

	"plat/index"
	"plat/internal/bridge"
	"plat/internal/halt"
	"plat/tiles/internal/mercator"
)

// album holds a branch's sketches, for the zooms at which they are much smaller than
// what they stand for. The index keeps it, so an edit costs only the albums above it.
type album struct {
	// empty is set if no feature is below the branch.
	empty  bool
	extent index.Box
	// sketches are by zoom. Some may be nil.
	sketches []*sketch
	// depth is the last zoom that was considered. A tile asks only for its own, which is much less work than all.
	depth int
	// epoch is that of the priorities that it was made with.
	epoch uint64
}

func (a *album) at(zoom int) *sketch {
	if zoom >= len(a.sketches) {
		return nil
	}
	return a.sketches[zoom]
}

// albumSteps is about the work of one album, given those below it.
const albumSteps = 4096

// shelf is what a branch keeps: the deepest album so far.
type shelf struct {
	album atomic.Pointer[album]
}

func shelfOf(b index.Branch) *shelf {
	return index.Derive(b, func(index.Branch) *shelf { return new(shelf) })
}

// reaching returns the album if it is of the epoch and deep enough for the zoom, and else nil.
func (s *shelf) reaching(zoom int, epoch uint64) *album {
	if a := s.album.Load(); a != nil && a.depth >= zoom && a.epoch == epoch {
		return a
	}
	return nil
}

func (s *shelf) keep(a *album) {
	for {
		old := s.album.Load()
		if old != nil && old.depth >= a.depth && old.epoch == a.epoch {
			return
		}
		if s.album.CompareAndSwap(old, a) {
			return
		}
	}
}

// albumOf returns an album that is deep enough for the zoom, or nil if the meter stops or the ranker fails.
// The albums that were finished by then are kept.
func albumOf(m *halt.Meter, r *ranker, b index.Branch, zoom int) *album {
	shelf := shelfOf(b)
	if a := shelf.reaching(zoom, epochOf(r.priorities)); a != nil {
		return a
	}
	a := newAlbum(m, r, b, zoom)
	if a == nil || r.err != nil {
		return nil
	}
	shelf.keep(a)
	return a
}

func newAlbum(m *halt.Meter, r *ranker, b index.Branch, depth int) *album {
	if m.Stops(albumSteps) {
		return nil
	}
	a := &album{empty: true, depth: depth, epoch: epochOf(r.priorities)}
	var below []*album
	for branch := range b.Branches() {
		part := albumOf(m, r, branch, depth)
		if part == nil {
			return nil
		}
		if !part.empty {
			a.include(&part.extent)
			below = append(below, part)
		}
	}
	a.fillFrom(r, below, b)
	return a
}

// fillFrom takes the albums below a branch, and the entries that are in none of them.
func (a *album) fillFrom(r *ranker, below []*album, b index.Branch) {
	room := entryPool.Get().(*[]index.Entry)
	defer entryPool.Put(room)
	entries, copies := bridge.AppendEntries((*room)[:0], b)
	*room = entries
	var extent index.Box
	if len(entries) > 0 {
		extent = extentOf(entries)
		a.include(&extent)
	}
	for i := range copies {
		a.include(&copies[i].Box)
	}
	if a.empty {
		return
	}
	mostMarks := 512
	if len(below) == 0 {
		mostMarks = (len(entries) + len(copies)) / 3
	}
	a.fill(r, mostMarks, func(s *sieve) bool {
		if len(entries) > 0 {
			s.takeAll(entries, &extent)
		}
		s.takeEach(copies, 0)
		for _, part := range below {
			k := part.at(s.zoom)
			if k == nil {
				return false
			}
			s.takeSketch(k)
		}
		return true
	})
}

var (
	entryPool = sync.Pool{New: func() any { return new([]index.Entry) }}
	sievePool = sync.Pool{New: func() any { return new(sieve) }}
)

func (a *album) include(b *index.Box) {
	if a.empty {
		a.extent = *b
		a.empty = false
		return
	}
	e := &a.extent
	e.MinX, e.MinY = min(e.MinX, b.MinX), min(e.MinY, b.MinY)
	e.MaxX, e.MaxY = max(e.MaxX, b.MaxX), max(e.MaxY, b.MaxY)
}

// fill makes the sketches of what pour puts in a sieve:
// those of at most so many marks, and of about twice that in all.
func (a *album) fill(r *ranker, marks int, pour func(*sieve) bool) {
	s := sievePool.Get().(*sieve)
	s.ranker = *r
	defer func() {
		*r = s.ranker
		s.ranker = ranker{}
		sievePool.Put(s)
	}()
	world := inWorld(&a.extent)
	left := 2 * marks
	// finer is the last sketch that was made, even one too large to keep.
	var finer *sketch
	// add returns the size of the sketch, which it keeps if that is within limit.
	add := func(zoom, limit int) int {
		s.reset(viewAround(&world, zoom), inset(0))
		if finer != nil && finer.zoom > zoom && !finer.buried {
			s.takeSketch(finer)
		} else if !s.holds(&world) || !pour(s) {
			return limit + 1
		}
		s.settle()
		size := len(s.used) + len(s.kept)
		if size > limit {
			finer = s.sketchIn(&s.spare)
			return size
		}
		finer = s.sketchIn(new(sketch))
		a.sketches[zoom] = finer
		left -= size
		return size
	}
	// Coarser sketches are made from finer ones, so start at a zoom that is likely to be the finest.
	start := min(likelyFinest(&world), a.depth)
	a.sketches = make([]*sketch, start+1)
	size := add(start, marks)
	for zoom := start - 1; zoom >= 0; zoom-- {
		add(zoom, marks)
	}
	for zoom := start + 1; zoom <= a.depth && 2*size <= min(marks, left); zoom++ {
		a.sketches = append(a.sketches, nil)
		size = add(zoom, min(marks, left))
	}
}

// likelyFinest returns the deepest zoom at which a box is still only a few pixels across.
func likelyFinest(b *worldBox) int {
	const likelySide = 24 * mercator.Pixel
	zoom := mercator.MaxZoom
	side := max(b.right-b.left, b.bottom-b.top)
	for side > likelySide && zoom > 0 {
		side /= 2
		zoom--
	}
	return zoom
}
