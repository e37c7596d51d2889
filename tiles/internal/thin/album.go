package thin

import (
	"context"
	"sync"

	"plat/index"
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
}

func (a *album) at(zoom int) *sketch {
	if zoom >= len(a.sketches) {
		return nil
	}
	return a.sketches[zoom]
}

// albumSteps is about the work of one album, given those below it.
const albumSteps = 4096

// albumOf returns nil if the meter stops. The albums that were finished by then are kept.
func albumOf(m *halt.Meter, b index.Branch) *album {
	return index.Derive(b, func(b index.Branch) *album { return newAlbum(m, b) })
}

// Prepare makes a tree's albums, which the first tiles would otherwise wait for.
func Prepare(ctx context.Context, tree *index.Tree) {
	meter := halt.On(ctx)
	enter := func(_ index.Box, b index.Branch) bool {
		albumOf(&meter, b)
		return false
	}
	bounds, _ := tree.Bounds()
	for range tree.Survey(bounds, enter) {
		break // The tree is too small to have branches.
	}
}

func newAlbum(m *halt.Meter, b index.Branch) *album {
	if m.Stops(albumSteps) {
		return nil
	}
	a := &album{empty: true}
	var below []*album
	for branch := range b.Branches() {
		part := albumOf(m, branch)
		if part == nil {
			return nil
		}
		if !part.empty {
			a.include(part.extent)
			below = append(below, part)
		}
	}
	if len(below) > 0 {
		a.fillFromAlbums(below)
	} else {
		a.fillFromEntries(b)
	}
	return a
}

func (a *album) fillFromAlbums(below []*album) {
	const mostMarks = 512
	a.fill(mostMarks, func(s *sieve) bool {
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

func (a *album) fillFromEntries(b index.Branch) {
	room := placedPool.Get().(*[]placed)
	defer placedPool.Put(room)
	entries := (*room)[:0]
	for e := range b.Entries() {
		a.include(e.Box)
		entries = append(entries, placed{e, inWorld(&e.Box)})
	}
	*room = entries
	if a.empty {
		return
	}
	a.fill(len(entries)/3, func(s *sieve) bool {
		for i := range entries {
			s.takeBox(&entries[i].entry, &entries[i].box)
		}
		return true
	})
}

type placed struct {
	entry index.Entry
	box   worldBox
}

var (
	placedPool = sync.Pool{New: func() any { return new([]placed) }}
	sievePool  = sync.Pool{New: func() any { return new(sieve) }}
)

func (a *album) include(b index.Box) {
	if a.empty {
		a.extent = b
		a.empty = false
		return
	}
	e := &a.extent
	e.MinX, e.MinY = min(e.MinX, b.MinX), min(e.MinY, b.MinY)
	e.MaxX, e.MaxY = max(e.MaxX, b.MaxX), max(e.MaxY, b.MaxY)
}

// fill makes the sketches of what pour puts in a sieve:
// those of at most so many marks, and of about twice that in all.
func (a *album) fill(marks int, pour func(*sieve) bool) {
	s := sievePool.Get().(*sieve)
	defer sievePool.Put(s)
	world := inWorld(&a.extent)
	left := 2 * marks
	// add returns the size of the sketch, which it keeps if that is within limit.
	add := func(zoom, limit int) int {
		s.reset(viewAround(&world, zoom), inset(0))
		if finer := a.at(zoom + 1); finer != nil && !finer.buried {
			s.takeSketch(finer)
		} else {
			if !s.holds(&world) {
				return limit + 1
			}
			if !pour(s) {
				return limit + 1
			}
		}
		s.settle()
		size := len(s.used) + len(s.kept)
		if size <= limit {
			a.sketches[zoom] = s.sketch()
			left -= size
		}
		return size
	}
	// Coarser sketches are made from finer ones, so start at a zoom that is likely to be the finest.
	start := likelyFinest(&world)
	a.sketches = make([]*sketch, start+1)
	size := add(start, marks)
	for zoom := start - 1; zoom >= 0; zoom-- {
		add(zoom, marks)
	}
	for zoom := start + 1; zoom <= mercator.MaxZoom && 2*size <= min(marks, left); zoom++ {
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
