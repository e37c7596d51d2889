package thin

import (
	"iter"

	"plat/tiles/internal/mercator"
)

// A feature is buried if it is under this size, and each pixel of its box lies under two larger
// boxes that are too. Among polygons that do not overlap, that befalls only those of about a pixel.
const buriedUnder = 4 * mercator.Pixel

// sieve thins the features of one view to the pixel.
type sieve struct {
	view
	cells
	// arena is the part of the view that features compete for.
	arena Rect
	// kept are to be drawn as they are. The undecided join them unless they are buried.
	kept      []mark
	undecided []mark
	buried    bool

	piles []pile
	// spare is room for a sketch that is not to be kept.
	spare sketch
}

func (s *sieve) reset(v view, arena Rect) {
	s.view = v
	s.arena = arena
	s.kept = s.kept[:0]
	s.undecided = s.undecided[:0]
	s.buried = false
	s.cells.reset(mercator.Pixel)
}

// take accounts for a feature of so many units, whose mark has its reach in the view. It may change the mark.
func (s *sieve) take(m *mark, size int64) {
	switch {
	case size < mercator.Pixel:
		s.compete(m)
	case size < buriedUnder:
		s.undecided = append(s.undecided, *m)
	default:
		s.kept = append(s.kept, *m)
	}
}

// takeAnywhere is take for a mark whose reach is not known.
func (s *sieve) takeAnywhere(m *mark) {
	box := inWorld(&m.entry.Box)
	reach, size, _ := s.place(&box)
	m.reach = reach
	s.take(m, size)
}

func (s *sieve) compete(m *mark) {
	if s.confine(m) {
		s.offer(m)
	}
}

// confine cuts a mark to the arena, and reports whether anything is left.
func (s *sieve) confine(m *mark) bool {
	inArena := m.reach.clip(s.arena)
	if inArena == m.reach {
		return true
	}
	if !s.isHome(m.reach) {
		m.count = 0
	}
	m.reach = inArena
	return !inArena.empty()
}

// isHome reports whether the home cell of a reach that touches the arena is within it.
func (s *sieve) isHome(reach Rect) bool {
	return reach.Left >= s.arena.Left && reach.Bottom <= s.arena.Bottom
}

// settle keeps the undecided features that are not buried, and lets the others compete as small ones do.
func (s *sieve) settle() {
	if len(s.undecided) == 0 {
		return
	}
	if s.piles == nil {
		s.piles = make([]pile, s.side*s.side)
	}
	all := s.undecided[0].reach
	for i := range s.undecided {
		m := &s.undecided[i]
		height := s.height(m)
		for row := range s.pilesUnder(m.reach) {
			for k := range row {
				row[k].add(height)
			}
		}
		all = all.union(m.reach)
	}
	for i := range s.undecided {
		m := &s.undecided[i]
		if s.shows(m) {
			s.kept = append(s.kept, *m)
		} else {
			s.compete(m)
			s.buried = true
		}
	}
	for row := range s.pilesUnder(all) {
		clear(row)
	}
}

func (s *sieve) shows(m *mark) bool {
	height := s.height(m)
	for row := range s.pilesUnder(m.reach) {
		for k := range row {
			if height >= row[k].second {
				return true
			}
		}
	}
	return false
}

// pilesUnder yields those of a reach's pixels, row by row.
func (s *sieve) pilesUnder(reach Rect) iter.Seq[[]pile] {
	return func(yield func([]pile) bool) {
		span := s.span(reach)
		for row := span.Top; row <= span.Bottom; row++ {
			first, last := s.number(span.Left, row), s.number(span.Right, row)
			if !yield(s.piles[first : last+1]) {
				return
			}
		}
	}
}

// pile holds the two greatest heights among the undecided boxes on a pixel.
type pile struct {
	first, second uint64
}

func (p *pile) add(height uint64) {
	if height != p.first { // An R+ tree can give one entry twice.
		p.second = max(p.second, min(p.first, height))
		p.first = max(p.first, height)
	}
}
