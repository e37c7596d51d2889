package thin

import (
	"slices"

	"plat/tiles/internal/mercator"
)

// sketch is what a sieve made of the features below one branch of the index, at one zoom.
// To take it in has the same outcome as to take in all those features: at that zoom and,
// if none was buried, at lower ones.
type sketch struct {
	view
	winners []mark
	kept    []mark
	// buried is set if any feature was buried. The sketch then holds only for a tile in which all of them take part.
	buried bool
}

// sketchIn sets k to what a settled sieve holds, and returns it.
func (s *sieve) sketchIn(k *sketch) *sketch {
	k.view = s.view
	k.buried = s.buried
	k.kept = append(k.kept[:0], s.kept...)
	k.winners = slices.Grow(k.winners[:0], len(s.used))[:len(s.used)]
	for i, cell := range s.used {
		k.winners[i] = s.all[cell]
	}
	return k
}

// takeSketch accounts for all of a sketch, which lies within the view.
func (s *sieve) takeSketch(k *sketch) {
	s.takeWinners(k)
	for _, m := range k.kept {
		s.takeAnywhere(&m)
	}
	s.buried = s.buried || k.buried
}

// takeWinners offers those of a sketch that is within a view's width of the sieve's.
func (s *sieve) takeWinners(k *sketch) {
	shift := (k.zoom - s.zoom) & 63
	// From the sketch's units to the sieve's, and outward to a grain.
	x := k.left + mercator.Buffer - (s.left+mercator.Buffer)<<shift
	y := k.top + mercator.Buffer - (s.top+mercator.Buffer)<<shift
	move := func(v int16, by int64) int16 { return int16((int64(v)+by)>>shift) &^ (grain - 1) }
	for _, m := range k.winners {
		r := m.reach
		m.reach = Rect{
			Left:   move(r.Left, x),
			Top:    move(r.Top, y),
			Right:  move(r.Right-1, x) + grain,
			Bottom: move(r.Bottom-1, y) + grain,
		}
		s.compete(&m)
	}
}
