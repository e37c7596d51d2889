package paged

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"plat/index/similar/internal/search"
	"plat/internal/vector"
)

// Walk checks what holds for every kind, and returns the stored ids. Leaves are at one depth; a node has its least
// fill and the fewest blocks that hold it; counts and regions equal fresh ones; a region holds every vector below
// it; and no bound exceeds the distance of one.
//
// The kind's own check gets every node, with its region and the vectors below it. The root's region is nil.
func (t *Tree) Walk(check func(n *Node, region *Region, below []search.Vector) error) ([]uint32, error) {
	if t.root.Level > 0 && t.root.Len() < 2 {
		return nil, errors.New("the root has under two children")
	}
	w := walker{Tree: t, check: check}
	err := w.walk(t.root, nil)
	return w.ids, err
}

type walker struct {
	*Tree
	check   func(n *Node, region *Region, below []search.Vector) error
	ids     []uint32
	vectors []search.Vector
}

func (w *walker) walk(n *Node, region *Region) error {
	if n.Blocks != w.blocksFor(n) {
		return fmt.Errorf("a node of level %d has %d entries in %d blocks", n.Level, n.Len(), n.Blocks)
	}
	first := len(w.vectors)
	for i, id := range n.Page.IDs {
		w.ids = append(w.ids, id)
		w.vectors = append(w.vectors, n.Page.Vector(i))
	}
	for i := range n.Children {
		if err := w.walkChild(n, i); err != nil {
			return err
		}
	}
	return w.check(n, region, w.vectors[first:])
}

func (w *walker) walkChild(n *Node, i int) error {
	child := n.Children[i]
	if child.Level != n.Level-1 {
		return fmt.Errorf("a node of level %d has a child of level %d", n.Level, child.Level)
	}
	if child.Len() < w.Least(child.Level) {
		return fmt.Errorf("a node of level %d has only %d entries", child.Level, child.Len())
	}
	first := len(w.vectors)
	region := n.Region(i)
	if err := w.walk(child, &region); err != nil {
		return err
	}
	below := w.vectors[first:]
	ids := idRange{least: slices.Min(w.ids[first:]), most: slices.Max(w.ids[first:])}
	if child.Count != len(below) || child.ids != ids {
		return fmt.Errorf("a node counts %d ids in %v, and has %d in %v", child.Count, child.ids, len(below), ids)
	}
	if err := w.checkRegion(child, region, below); err != nil {
		return err
	}
	// One query is surely inside the region, and the other is most often outside.
	return errors.Join(w.checkBound(n, i, below[0], below), w.checkBound(n, i, w.vectors[0], below))
}

func (w *walker) checkRegion(n *Node, region Region, below []search.Vector) error {
	fresh := w.blankRegion()
	w.describe(n, &fresh)
	if !fresh.equal(region) {
		return fmt.Errorf("a region is %v, and afresh %v", region, fresh)
	}
	for _, v := range below {
		if !w.kind.Holds(region, v) {
			return fmt.Errorf("%v is outside its region %v", v, region)
		}
	}
	return nil
}

func (w *walker) checkBound(n *Node, i int, like search.Vector, below []search.Vector) error {
	q := Query{Like: like, Radius: math.Inf(1), Bounds: make([]float64, n.Len()), Rough: make([]float32, n.Len())}
	w.kind.Bound(&q, n)
	for _, v := range below {
		distance := vector.Distance(like, v)
		if !(q.Bounds[i] <= distance*(1+search.Rounding)) {
			return fmt.Errorf("a bound of %v is over a vector at %v", q.Bounds[i], distance)
		}
	}
	return nil
}
