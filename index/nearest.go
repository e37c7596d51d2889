package index

import (
	"iter"
	"math"
	"sync"

	"plat/internal/sortable"
)

// Metric measures how far things are from a query. Any unit will do, such as
// squared distance, as long as both functions use it.
type Metric struct {
	// Bound returns at most the distance of anything within the box.
	Bound func(Box) float64
	// Exact returns an entry's true distance, or +Inf to leave the entry out. It
	// is called only for entries that might come next. If nil, Bound is exact.
	Exact func(Entry) float64
}

// SquaredDistance returns the planar metric from a point to boxes: MINDIST.
func SquaredDistance(x, y float64) Metric {
	return Metric{Bound: func(b Box) float64 { return b.minDist(x, y) }}
}

func (b Box) minDist(x, y float64) float64 {
	dx := gap(float64(b.MinX), float64(b.MaxX), x)
	dy := gap(float64(b.MinY), float64(b.MaxY), y)
	return dx*dx + dy*dy
}

// gap is the distance from v to an interval, with no branch to mispredict.
func gap(low, high, v float64) float64 {
	below, above := low-v, v-high
	return (below + math.Abs(below) + (above + math.Abs(above))) / 2
}

// Nearest yields each entry with its distance, nearest first and equal
// distances by id. It does only the work for the entries that are taken.
//
// This is the best-first search of Hjaltason and Samet (1999).
func (t *Tree) Nearest(metric Metric) iter.Seq2[Entry, float64] {
	return func(yield func(Entry, float64) bool) {
		s := searches.Get().(*nearestSearch)
		defer s.recycle()
		s.tree = t
		s.metric = metric
		s.open(t.root)
		for len(s.queue) > 0 {
			next := s.queue.pop()
			if next.opened != measured {
				s.advance(next.opened)
				continue
			}
			if !yield(next.entry, next.distance) {
				return
			}
		}
	}
}

// nearestSearch queues each opened node once, at the bound of its best entry
// not yet taken. Most entries are never taken, so they never touch the heap.
type nearestSearch struct {
	tree   *Tree
	metric Metric
	queue  candidateHeap
	opened []openedNode
	// seen holds the entries met so far, in a tree that has copies.
	seen map[Entry]struct{}
}

type openedNode struct {
	node *node
	// waiting holds each entry's bound as an integer that sorts alike, with its lowest
	// bits replaced by the entry's position. The least is then found with no branch to mispredict.
	waiting [fanout]int64
	best    int
}

const (
	// taken marks an entry that waits no longer.
	taken = sortable.Inf
	// positionBits are the bits of a waiting entry that hold its position.
	positionBits = fanout - 1
)

var searches = sync.Pool{New: func() any { return new(nearestSearch) }}

func (s *nearestSearch) recycle() {
	for i := range s.opened {
		s.opened[i].node = nil
	}
	*s = nearestSearch{queue: s.queue[:0], opened: s.opened[:0]}
	searches.Put(s)
}

func (s *nearestSearch) open(n *node) {
	hollow := s.tree.hollow && !n.leaf()
	for ; n != nil; n = n.overflow {
		s.tree.visit()
		s.opened = append(s.opened, openedNode{node: n})
		o := &s.opened[len(s.opened)-1]
		for i, box := range n.boxes[:n.count] {
			if hollow {
				if box.empty() {
					o.waiting[i] = taken
					continue
				}
				box = s.tree.reach(box)
			}
			bound := sortable.FromFloat(s.metric.Bound(box))
			o.waiting[i] = bound&^positionBits | int64(i)
		}
		s.requeue(len(s.opened) - 1)
	}
}

// reach widens a clipped node's box: regions are one float32 apart, and an object may lie in between.
func (t *Tree) reach(box Box) Box {
	if t.clipped {
		return box.touching()
	}
	return box
}

// requeue queues an opened node at the bound of its best waiting entry, if it has one.
func (s *nearestSearch) requeue(opened int) {
	o := &s.opened[opened]
	least := int64(taken)
	for _, key := range o.waiting[:o.node.count] {
		least = min(least, key)
	}
	if least < taken {
		o.best = int(least & positionBits)
		// Without its lowest bits, the bound is still one.
		bound := sortable.ToFloat(least &^ positionBits)
		s.queue.push(candidate{distance: bound, opened: opened})
	}
}

// advance takes an opened node's best entry: it opens a child or measures an object.
func (s *nearestSearch) advance(opened int) {
	o := &s.opened[opened]
	n, i := o.node, o.best
	o.waiting[i] = taken
	s.requeue(opened)
	if !n.leaf() {
		s.open(n.children[i])
		return
	}
	e := n.entry(i)
	if s.tree.clipped && !s.firstSight(e) {
		return
	}
	var distance float64
	if s.metric.Exact != nil {
		distance = s.metric.Exact(e)
	} else {
		distance = s.metric.Bound(e.Box)
	}
	s.queue.offer(candidate{distance: distance, opened: measured, entry: e})
}

func (s *nearestSearch) firstSight(e Entry) bool {
	if s.seen == nil {
		s.seen = map[Entry]struct{}{}
	}
	_, seen := s.seen[e]
	s.seen[e] = struct{}{}
	return !seen
}
