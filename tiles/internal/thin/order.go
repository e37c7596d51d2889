package thin

import (
	"cmp"
	"slices"

	"plat/internal/geometry/derive"
	"plat/internal/geometry/hilbert"
)

// inOrder sorts the choices by place, which suits both the pages and gzip, and
// makes one choice of a stand-in's cells.
func (c *Chooser) inOrder() []Choice {
	c.order = c.order[:0]
	for i := range c.choices {
		b := c.choices[i].Entry.Box
		x := (float64(b.MinX) + float64(b.MaxX)) / 2
		y := (float64(b.MinY) + float64(b.MaxY)) / 2
		c.order = append(c.order, hilbert.Keyed{Value: hilbert.World.Value(x, y), Item: i})
	}
	sortKeyed(c.order, func(a, b int) int {
		x, y := &c.choices[a], &c.choices[b]
		return cmp.Or(cmp.Compare(x.Entry.ID, y.Entry.ID), cmp.Compare(x.Frame, y.Frame))
	})
	c.sorted = c.sorted[:0]
	for _, next := range c.order {
		choice := c.choices[next.Item]
		if len(c.sorted) > 0 {
			last := &c.sorted[len(c.sorted)-1]
			if last.Entry == choice.Entry && last.Frame == choice.Frame {
				last.Reach = last.Reach.union(choice.Reach)
				last.Room = last.Room.union(choice.Room)
				if choice.StandIn {
					last.Count += choice.Count
				}
				continue
			}
			if last.Entry == choice.Entry && c.form == derive.AsNone {
				continue // It is in the tile on both sides of the antimeridian.
			}
		}
		c.sorted = append(c.sorted, choice)
	}
	return c.sorted
}

// sortKeyed sorts by value, and equal values by comparing their items.
func sortKeyed(list []hilbert.Keyed, compare func(a, b int) int) {
	hilbert.Sort(list)
	for len(list) > 0 {
		tied := 1
		for tied < len(list) && list[tied].Value == list[0].Value {
			tied++
		}
		if tied > 1 {
			slices.SortFunc(list[:tied], func(a, b hilbert.Keyed) int { return compare(a.Item, b.Item) })
		}
		list = list[tied:]
	}
}
