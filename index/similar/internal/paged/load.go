package paged

import (
	"math"
	"math/rand/v2"

	"plat/index/similar/internal/search"
	"plat/internal/halt"
)

// insertAll inserts vectors one by one. Their order is shuffled, always alike, since sorted input makes a poor tree.
func (t *Tree) insertAll(m *halt.Meter, items []search.Item[search.Vector]) {
	for _, i := range rand.New(rand.NewPCG(1, 2)).Perm(len(items)) {
		if m.Stops(1) {
			return
		}
		t.Insert(m, items[i])
	}
}

// packedFill is the share of a block that packing aims to fill. The rest lets a cut move to a gap in the data.
const packedFill = 0.75

// Pack fills an empty tree from the top down, by cuts across the axis on which the vectors vary most.
// The axes that were cut are the nodes' history.
func (t *Tree) Pack(m *halt.Meter, items []search.Item[search.Vector]) {
	p := packer{Tree: t, meter: m, items: items, unplaced: len(items) * t.Dimensions}
	rows := make([]row, len(items))
	for i := range rows {
		rows[i] = row(i)
	}
	level := 0
	for p.sizeAt(level).usual < len(rows) && len(rows) > t.capacity(0) {
		level++
	}
	t.root = p.node(rows, level, 2)
}

type packer struct {
	*Tree
	meter *halt.Meter
	items []search.Item[search.Vector]
	// slab is room for the next leaves, and unplaced the number of values that are in no leaf yet.
	slab     []float32
	unplaced int
}

// slabValues bounds what a leaf keeps alive after its neighbours have outgrown their room.
const slabValues = 1 << 18

// room returns an empty slice. Leaves that are near in the tree are near in memory, and so quicker to read together.
func (p *packer) room(values int) []float32 {
	if len(p.slab) < values {
		p.slab = make([]float32, max(min(p.unplaced, slabValues), values))
	}
	room := p.slab[:0:values]
	p.slab = p.slab[values:]
	p.unplaced -= values
	return room
}

// size is how many vectors a subtree may hold.
type size struct{ least, usual, most int }

func (p *packer) sizeAt(level int) size {
	s := size{least: 1, usual: 1, most: 1}
	for l := range level + 1 {
		s.least *= p.Least(l)
		s.usual *= int(math.Ceil(packedFill * float64(p.capacity(l))))
		s.most *= p.capacity(l)
	}
	return s
}

// node makes a subtree. Unless it is a leaf, it gets at least so many children.
func (p *packer) node(rows []row, level, least int) *Node {
	n := p.newNode(level)
	if level == 0 {
		n.Page.IDs = make([]uint32, 0, len(rows))
		n.Page.Values = p.room(len(rows) * p.Dimensions)
		for _, r := range rows {
			n.Page.Append(p.items[r.item()])
		}
		return n
	}
	each := p.sizeAt(level - 1)
	children := max((len(rows)-1)/each.usual+1, least)
	children = min(children, p.capacity(level), len(rows)/each.least)
	p.fill(n, rows, children, nil)
	return n
}

// fill divides rows among so many new children of a node.
func (p *packer) fill(n *Node, rows []row, children int, history Axes) {
	if p.meter.Stops(len(rows) + sampled*p.Dimensions) {
		return
	}
	if children == 1 {
		child := p.node(rows, n.Level-1, p.Least(n.Level-1))
		child.History = history
		if child.Len() > 0 { // It is empty only if the meter has stopped.
			p.adopt(n, child)
		}
		return
	}
	axis, at := p.chooseCut(rows)
	left := min(max((children*at+len(rows)/2)/len(rows), 1), children-1)
	right := children - left
	each := p.sizeAt(n.Level - 1)
	at = max(at, left*each.least, len(rows)-right*each.most)
	at = min(at, left*each.most, len(rows)-right*each.least)
	partition(rows, at)
	if p.History {
		history = history.With(axis)
	}
	p.fill(n, rows[:at], left, history)
	p.fill(n, rows[at:], right, history)
}
