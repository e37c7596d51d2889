package thin

import (
	"slices"

	"plat/internal/store/page"
	"plat/tiles/internal/mercator"
)

// gathering holds the buffers for putting losers in groups. A position costs a tile far
// less than an id and properties do, so a tile that is thinned this way looks as its neighbours do.
type gathering struct {
	gathered []Choice
	// heads has each group's first member, and next each member's successor, as places among the rivals plus one.
	heads, next []int32
	groups      []int32
}

// dimensionOf returns -1 for a geometry collection, or if the feature cannot be read.
func (c *Chooser) dimensionOf(r *rival) int {
	if c.dimension >= 0 {
		return c.dimension
	}
	found, err := c.Collection.Record(r.entry)
	if err != nil {
		c.err = err
		return -1
	}
	return page.Record(found).Kind().Dimension()
}

// mayGather is false for polygons, whose groups would not be valid.
func (c *Chooser) mayGather(r *rival) bool {
	dimension := c.dimensionOf(r)
	return dimension == 0 || dimension == 1
}

// gatherLosers makes a group of the losing points of each two cells by two, and another of the lines.
// Its lowest member comes first, so that nothing is drawn as more important than it is.
func (c *Chooser) gatherLosers() {
	shift := c.sieve.shift + 1
	offset := max(mercator.Buffer, 1<<shift)
	side := (mercator.Extent+2*offset)>>shift + 1
	c.heads = append(c.heads[:0], make([]int32, 2*side*side)...)
	c.next = slices.Grow(c.next[:0], len(c.rivals))[:len(c.rivals)]
	c.groups = c.groups[:0]
	for i := range c.rivals {
		r := &c.rivals[i]
		if !c.mayGather(r) {
			continue
		}
		column := (int(r.reach.Left) + offset) >> shift
		row := (int(r.reach.Top) + offset) >> shift
		group := 2*(row*side+column) + c.dimensionOf(r)
		if c.heads[group] == 0 {
			c.groups = append(c.groups, int32(group))
		}
		c.next[i] = c.heads[group]
		c.heads[group] = int32(i + 1)
	}
	for _, group := range c.groups {
		c.addGroup(c.heads[group])
	}
}

func (c *Chooser) addGroup(head int32) {
	start := len(c.gathered)
	lowest := &c.rivals[head-1]
	lowestAt := start
	for member := head; member != 0; member = c.next[member-1] {
		r := &c.rivals[member-1]
		if c.sieve.above(&lowest.mark, &r.mark) {
			lowest = r
			lowestAt = len(c.gathered)
		}
		choice := *r.choice
		choice.Group = int32(start + 1)
		c.gathered = append(c.gathered, choice)
	}
	c.gathered[start], c.gathered[lowestAt] = c.gathered[lowestAt], c.gathered[start]
}
