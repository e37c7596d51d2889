package thin

// chooseWinners makes a choice of each cell in use.
func (c *Chooser) chooseWinners(frame int) {
	s := &c.sieve
	start := len(c.choices)
	for _, n := range s.used {
		m := &s.all[n]
		choice := Choice{Entry: m.entry, Frame: frame, StandIn: true, Reach: m.reach, Count: min(m.count, c.countLimit)}
		if c.mayHavePolygons() {
			choice.Room = s.room(int(n))
		}
		c.choices = append(c.choices, choice)
	}
	if c.countLimit == exactCounts {
		c.countWinnersAsThemselves(c.choices[start:])
	}
}

// countWinnersAsThemselves moves the count of each winner whose home cell went to another.
// winners has one for each cell in use.
func (c *Chooser) countWinnersAsThemselves(winners []Choice) {
	s := &c.sieve
	for i, n := range s.used {
		e := &winners[i].Entry
		box := inWorld(&e.Box)
		reach, _, _ := s.place(&box)
		if s.firstWon(e.ID, reach.clip(s.arena)) != int(n) {
			continue
		}
		if s.isHome(reach) {
			s.all[s.home(reach)].count--
		}
		s.all[n].count++
	}
	for i, n := range s.used {
		winners[i].Count = s.all[n].count
	}
}

// firstWon returns the first of a reach's cells that a feature holds.
func (g *cells) firstWon(id uint64, reach Rect) int {
	for n := range g.under(reach) {
		if g.all[n].entry.ID == id {
			return n
		}
	}
	return -1
}
