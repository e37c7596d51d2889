package index

import (
	"iter"
	"math"
	"slices"
)

// Subset is some of a tree's entries. Each of its parts knows how many it holds and their
// least id, so that a query can settle a crowd of entries without visiting them.
//
// It takes a few bytes for each entry of the tree, and is good until that tree
// changes. Any number of goroutines may read it.
type Subset struct {
	// parts has the root last, and is empty if there are no entries.
	parts []part
}

// part is the members below a node, or on one page of a leaf.
type part struct {
	box     Box
	count   int
	leastID uint64
	// leaf is nil for an inner part. members has a bit for each of its entries in the subset.
	leaf    *node
	members uint32
	// from and to give an inner part's children among the subset's parts.
	from, to int32
}

// Subset returns the entries for which keep reports true. It asks once about each.
func (t *Tree) Subset(keep func(Entry) bool) *Subset {
	b := subsetBuilder{clipped: t.clipped, keep: keep}
	if root := b.below(t.root, everywhere); root.count > 0 {
		b.parts = append(b.parts, root)
	}
	return &Subset{parts: b.parts}
}

type subsetBuilder struct {
	clipped bool
	keep    func(Entry) bool
	parts   []part
}

// below stores the parts below a node, and returns the node's own. box is n's box in its parent.
func (b *subsetBuilder) below(n *node, box Box) part {
	children := make([]part, 0, fanout)
	if n.leaf() {
		for ; n != nil; n = n.overflow {
			children = append(children, b.page(n, box))
		}
		return b.gather(children)
	}
	for i := range n.len() {
		children = append(children, b.below(n.children[i], n.boxes[i]))
	}
	return b.gather(children)
}

func (b *subsetBuilder) page(n *node, box Box) part {
	p := part{box: nowhere, leastID: math.MaxUint64, leaf: n}
	for i := range n.len() {
		e := n.entry(i)
		isCopy := b.clipped && !box.answersFor(e.Box, e.Box)
		if !isCopy && b.keep(e) {
			p.members |= 1 << i
			p.include(e.Box, 1, e.ID)
		}
	}
	return p
}

// gather returns one part for any number, which may be empty.
func (b *subsetBuilder) gather(children []part) part {
	children = slices.DeleteFunc(children, func(p part) bool { return p.count == 0 })
	if len(children) == 1 {
		return children[0]
	}
	if len(children) > fanout {
		var groups []part
		for from := 0; from < len(children); from += fanout {
			groups = append(groups, b.parent(children[from:min(from+fanout, len(children))]))
		}
		return b.gather(groups)
	}
	return b.parent(children)
}

func (b *subsetBuilder) parent(children []part) part {
	p := part{box: nowhere, leastID: math.MaxUint64, from: int32(len(b.parts))}
	for _, child := range children {
		p.include(child.box, child.count, child.leastID)
	}
	b.parts = append(b.parts, children...)
	p.to = int32(len(b.parts))
	return p
}

func (p *part) include(box Box, count int, leastID uint64) {
	p.box = p.box.union(box)
	p.count += count
	p.leastID = min(p.leastID, leastID)
}

// Survey yields entries, once each. Before it enters a part, it calls enter with the
// box around the part's entries and their number; on false, it passes over them.
func (s *Subset) Survey(enter func(box Box, count int) bool) iter.Seq[Entry] {
	return func(yield func(Entry) bool) {
		if len(s.parts) > 0 {
			s.survey(&s.parts[len(s.parts)-1], enter, yield)
		}
	}
}

func (s *Subset) survey(p *part, enter func(Box, int) bool, yield func(Entry) bool) bool {
	if !enter(p.box, p.count) {
		return true
	}
	for members := p.members; members != 0; members &= members - 1 {
		if !yield(p.leaf.entry(lowest(members))) {
			return false
		}
	}
	for i := p.from; i < p.to; i++ {
		if !s.survey(&s.parts[i], enter, yield) {
			return false
		}
	}
	return true
}

// Nearest gives what [Tree.Nearest] would. It is slower as a rule, but where many entries
// are exactly as far as their bounds, as at distance 0, it measures only those that are taken.
func (s *Subset) Nearest(metric Metric) iter.Seq2[Entry, float64] {
	return func(yield func(Entry, float64) bool) {
		if len(s.parts) == 0 {
			return
		}
		search := searches.Get().(*nearestSearch)
		defer search.recycle()
		queue := &search.queue
		queue.push(candidate{distance: math.Inf(-1), opened: len(s.parts) - 1})
		for len(*queue) > 0 {
			next := queue.pop()
			switch next.opened {
			case measured:
				if !yield(next.entry, next.distance) {
					return
				}
			case unmeasured:
				if metric.Exact != nil {
					next.distance = metric.Exact(next.entry)
				}
				next.opened = measured
				queue.offer(next)
			default:
				s.open(&s.parts[next.opened], metric, queue)
			}
		}
	}
}

// open queues what a part holds. A part stands in the queue as its least id would at its bound.
func (s *Subset) open(p *part, metric Metric, queue *candidateHeap) {
	for members := p.members; members != 0; members &= members - 1 {
		e := p.leaf.entry(lowest(members))
		queue.offer(candidate{distance: metric.Bound(e.Box), opened: unmeasured, entry: e})
	}
	for i := p.from; i < p.to; i++ {
		child := &s.parts[i]
		queue.offer(candidate{distance: metric.Bound(child.box), opened: int(i), entry: Entry{ID: child.leastID}})
	}
}
