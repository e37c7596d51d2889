package thin

import (
	"slices"

	"plat/tiles/internal/mercator"
)

// alikeFrom is the cell size from which larger features are thinned too: of those
// whose boxes span the same cells, one is kept. Only piles of features call for it.
const alikeFrom = 4 * mercator.Pixel

// coarsening holds the buffers of Coarsen.
type coarsening struct {
	// first is what All or Thin chose, once Coarsen has been called.
	first []Choice
	// ranks are those of first, in rising order, if the collection has priorities.
	ranks []uint32

	rivals []rival
	// holders has, for each cell in use, its winner's place in the choices.
	holders []int32
	// shared marks the cells that several features touch.
	shared []bool
	// alike finds the choice for the large features that span the same cells.
	alike map[Rect]int
	gathering
}

// rival is one of the first choices that is smaller than a cell.
type rival struct {
	mark
	choice *Choice
}

// Coarsen thins the first choice further, with larger cells. If gather is set,
// the points and lines that lose their cells stay in the tile, in groups.
func (c *Chooser) Coarsen(frames []mercator.Frame, cell int32, gather bool) ([]Choice, error) {
	if c.first == nil {
		c.keepFirst()
	}
	c.choices = c.choices[:0]
	c.gathered = c.gathered[:0]
	for frame := range frames {
		c.sieve.view = viewOf(&frames[frame])
		c.sieve.cells.reset(int16(cell))
		c.contest(frame, gather)
		c.chooseSurvivors(gather)
		if gather {
			c.gatherLosers()
		}
		c.countLosers()
		if c.fails(len(c.rivals)) {
			return nil, c.err
		}
	}
	// Each stretch of these is still in order of place.
	c.gathered = append(c.gathered, c.choices...)
	return c.gathered, nil
}

func (c *Chooser) keepFirst() {
	c.first = c.sorted
	c.sieve.bySize = true // From here on, the differences show.
	c.ranks = c.ranks[:0]
	if c.priorities == nil {
		return
	}
	for i := range c.first {
		c.ranks = append(c.ranks, c.sieve.rankOf(&c.first[i].Entry))
	}
	slices.Sort(c.ranks)
}

// leads reports whether a feature's priority is among the tile's highest: half as many as it has cells.
// Those survive even side by side, as the reaches of a main river must.
func (c *Chooser) leads(m *mark) bool {
	if len(c.ranks) == 0 {
		return false
	}
	across := mercator.Extent / int(c.sieve.size)
	return m.rank > c.ranks[max(len(c.ranks)-1-across*across/2, 0)]
}

// contest keeps a frame's large features, and lets the others compete.
func (c *Chooser) contest(frame int, gather bool) {
	s := &c.sieve
	c.rivals = c.rivals[:0]
	clear(c.alike)
	for i := range c.first {
		choice := &c.first[i]
		if choice.Frame != frame || c.fails(1) {
			continue
		}
		m := mark{entry: choice.Entry, reach: choice.Reach, rank: s.rankOf(&choice.Entry)}
		if !choice.StandIn {
			box := inWorld(&choice.Entry.Box)
			reach, size, _ := s.place(&box)
			m.reach = reach
			if size >= int64(s.size) {
				c.keep(choice, &m, gather)
				continue
			}
		}
		s.offer(&m)
		c.rivals = append(c.rivals, rival{m, choice})
	}
}

// keep takes a feature that is too large to have a stand-in.
func (c *Chooser) keep(choice *Choice, m *mark, gather bool) {
	s := &c.sieve
	if gather || s.size < alikeFrom || c.leads(m) {
		c.choices = append(c.choices, *choice)
		return
	}
	span := s.span(m.reach)
	if i, found := c.alike[span]; found {
		kept := &c.choices[i]
		kept.Count += choice.Count
		if s.above(m, &mark{entry: kept.Entry, rank: s.rankOf(&kept.Entry)}) {
			kept.Entry = m.entry
		}
		return
	}
	if c.alike == nil {
		c.alike = map[Rect]int{}
	}
	c.alike[span] = len(c.choices)
	c.choices = append(c.choices, *choice)
}

// chooseSurvivors leaves only the losers among the rivals.
func (c *Chooser) chooseSurvivors(gather bool) {
	s := &c.sieve
	cells := s.side * s.side
	c.holders = slices.Grow(c.holders[:0], cells)[:cells]
	c.shared = append(c.shared[:0], make([]bool, cells)...)
	for i := range c.rivals {
		r := &c.rivals[i]
		for n := range s.under(r.reach) {
			c.shared[n] = c.shared[n] || s.all[n].entry.ID != r.entry.ID
		}
	}
	losers := c.rivals[:0]
	for i := range c.rivals {
		r := &c.rivals[i]
		won, room, beatAny := c.holdCells(r)
		if won.empty() && !c.leads(&r.mark) {
			losers = append(losers, *r)
			continue
		}
		choice := *r.choice
		if beatAny && (!gather || !c.mayGather(r)) {
			choice.StandIn = true
			choice.Reach = won
			choice.Room = room
		}
		c.choices = append(c.choices, choice)
	}
	c.rivals = losers
}

// holdCells gives the next choice the cells that a rival has won, and returns their reach and room.
func (c *Chooser) holdCells(r *rival) (won, room Rect, beatAny bool) {
	s := &c.sieve
	for n := range s.under(r.reach) {
		cell := &s.all[n]
		if cell.entry.ID != r.entry.ID {
			continue
		}
		c.holders[n] = int32(len(c.choices))
		beatAny = beatAny || c.shared[n]
		if won.empty() {
			won = cell.reach
			room = won
		}
		won = won.union(cell.reach)
		room = room.union(s.room(n))
	}
	return won, room, beatAny
}

func (c *Chooser) countLosers() {
	for i := range c.rivals {
		r := &c.rivals[i]
		c.choices[c.holders[c.sieve.home(r.reach)]].Count += r.choice.Count
	}
}
