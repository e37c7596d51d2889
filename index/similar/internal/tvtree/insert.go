package tvtree

import (
	"cmp"
	"slices"

	"plat/index/similar/internal/paged"
	"plat/internal/halt"
)

// cost is what it takes for a region to hold an entry. An earlier field outweighs all later ones.
type cost struct {
	newOverlaps, axesLost int
	growth, distance      float64
}

func (c cost) less(other cost) bool {
	switch {
	case c.newOverlaps != other.newOverlaps:
		return c.newOverlaps < other.newOverlaps
	case c.axesLost != other.axesLost:
		return c.axesLost < other.axesLost
	case c.growth != other.growth:
		return c.growth < other.growth
	}
	return c.distance < other.distance
}

// grow returns the least region that holds another and an entry, and its cost apart from overlaps.
func (k *kind) grow(r, entry *region) (region, cost) {
	prefix := k.shared(r, entry)
	large := k.contract(r, prefix)
	small := k.contract(entry, prefix)
	if small.radius > large.radius {
		large, small = small, large
	}
	distance := large.apart(small)
	// The centre moves half as far as the smaller sphere sticks out.
	if shift := (distance + small.radius - large.radius) / 2; shift > 0 {
		large.radius += shift
		for i := range activeAxes {
			large.centre[i] += (small.centre[i] - large.centre[i]) * shift / distance
		}
	}
	grown := region{values: r.values, prefix: prefix, sphere: large}
	return grown, cost{axesLost: r.prefix - prefix, growth: grown.radius - r.radius, distance: distance}
}

func (k *kind) overlap(a, b *region) bool {
	prefix := min(a.prefix, b.prefix)
	if k.shared(a, b) < prefix {
		return false
	}
	first := k.contract(a, prefix)
	second := k.contract(b, prefix)
	return first.apart(second) <= first.radius+second.radius
}

// cheapest returns which of some siblings takes an entry at the least cost.
func (k *kind) cheapest(siblings []region, entry *region) int {
	costs := make([]cost, 0, leafVectors)
	best := 0
	for i := range siblings {
		_, c := k.grow(&siblings[i], entry)
		costs = append(costs, c)
		if c.less(costs[best]) {
			best = i
		}
	}
	// Overlaps are slow to count, and the best by the other rules most often makes none.
	costs[best].newOverlaps = k.newOverlaps(siblings, best, entry, len(siblings))
	for i := range siblings {
		if !costs[i].less(costs[best]) {
			continue
		}
		costs[i].newOverlaps = k.newOverlaps(siblings, i, entry, costs[best].newOverlaps+1)
		if costs[i].less(costs[best]) {
			best = i
		}
	}
	return best
}

// newOverlaps counts, up to a limit, the siblings that sibling i would come to overlap by taking an entry.
func (k *kind) newOverlaps(siblings []region, i int, entry *region, limit int) int {
	grown, c := k.grow(&siblings[i], entry)
	if c.axesLost == 0 && c.growth == 0 {
		return 0
	}
	count := 0
	for j := 0; j < len(siblings) && count < limit; j++ {
		if j != i && k.overlap(&grown, &siblings[j]) && !k.overlap(&siblings[i], &siblings[j]) {
			count++
		}
	}
	return count
}

func (k *kind) Choose(_ *halt.Meter, n *paged.Node, e paged.Entry) int {
	entry := k.ofVector(e.Centre)
	if e.Child != nil {
		entry = k.ofStored(e.Centre, e.Tag, e.Radius)
	}
	children := k.regions(make([]region, 0, leafVectors), n)
	return n.NearestTwin(k.cheapest(children, &entry), e)
}

// Evict takes the entries farthest from the node's centre, on its active axes.
func (k *kind) Evict(n *paged.Node) []int {
	entries := k.regions(make([]region, 0, leafVectors+1), n)
	prefix, middle := k.middle(entries)
	distances := make([]float64, len(entries))
	for i := range entries {
		distances[i] = middle.apart(k.contract(&entries[i], prefix))
	}
	return paged.Outermost(distances)
}

// Split grows two regions from seeds, by the rules of an insert.
func (k *kind) Split(m *halt.Meter, n *paged.Node, least int) (paged.Cut, bool) {
	m.Count(n.Len() * n.Len())
	entries := k.regions(make([]region, 0, leafVectors+1), n)
	byID := n.ByID()
	first, second := k.seeds(entries, byID)
	halves := []region{entries[first], entries[second]}
	members := [2][]int{{first}, {second}}
	for _, i := range k.clearestFirst(entries, byID, first, second) {
		half := k.cheapest(halves, &entries[i])
		if len(members[half]) == len(entries)-least {
			half = 1 - half
		}
		halves[half], _ = k.grow(&halves[half], &entries[i])
		members[half] = append(members[half], i)
	}
	return paged.Cut{Moved: members[1]}, true
}

// likeness is how long a prefix two entries share, and how far apart they are on the axes that follow it.
type likeness struct {
	prefix   int
	distance float64
}

func (k *kind) likeness(a, b *region) likeness {
	prefix := k.shared(a, b)
	return likeness{prefix: prefix, distance: k.contract(a, prefix).apart(k.contract(b, prefix))}
}

// compareLikeness puts the more alike first.
func compareLikeness(a, b likeness) int {
	return cmp.Or(cmp.Compare(b.prefix, a.prefix), cmp.Compare(a.distance, b.distance))
}

// seeds returns the two entries that are least alike.
func (k *kind) seeds(entries []region, byID []int) (first, second int) {
	first = byID[0]
	second = byID[len(byID)-1]
	least := k.likeness(&entries[first], &entries[second])
	for i := range entries {
		for j := range i {
			if l := k.likeness(&entries[j], &entries[i]); compareLikeness(l, least) > 0 {
				least = l
				first = j
				second = i
			}
		}
	}
	return first, second
}

// clearestFirst returns the other entries, from those most like a seed. So the least fill moves only doubtful ones.
func (k *kind) clearestFirst(entries []region, byID []int, first, second int) []int {
	var places []int
	toSeed := make([]likeness, len(entries))
	for _, i := range byID {
		if i == first || i == second {
			continue
		}
		places = append(places, i)
		both := []likeness{k.likeness(&entries[i], &entries[first]), k.likeness(&entries[i], &entries[second])}
		toSeed[i] = slices.MinFunc(both, compareLikeness)
	}
	slices.SortStableFunc(places, func(a, b int) int { return compareLikeness(toSeed[a], toSeed[b]) })
	return places
}
