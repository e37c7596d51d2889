package index

import "iter"

// Join yields, once each, the pairs of a left and a right entry whose boxes
// intersect. The trees may be of different kinds, or the same tree.
//
// It walks both trees together (Brinkhoff, Kriegel and Seeger, 1993), so
// consecutive pairs lie near each other.
func Join(left, right *Tree) iter.Seq2[Entry, Entry] {
	return func(yield func(Entry, Entry) bool) {
		j := joiner{left: left, right: right, yield: yield}
		j.nodes(left.root, right.root, left.root.bounds(), right.root.bounds())
	}
}

type joiner struct {
	left, right *Tree
	yield       func(Entry, Entry) bool
}

// nodes joins two subtrees, given with their boxes, and reports whether to go on. It opens the one of
// the higher level, or both. Only a leaf has level 0, so leaves may be at any depth.
func (j *joiner) nodes(a, b *node, boxA, boxB Box) bool {
	common := boxA.clip(boxB)
	switch {
	case common.empty():
		return true
	case a.leaf() && b.leaf():
		return j.leaves(a, b, common)
	case a.level > b.level:
		j.left.visit()
		for hits := a.hits(common); hits != 0; hits &= hits - 1 {
			i := lowest(hits)
			if !j.nodes(a.children[i], b, a.boxes[i], boxB) {
				return false
			}
		}
		return true
	case a.level < b.level:
		j.right.visit()
		for hits := b.hits(common); hits != 0; hits &= hits - 1 {
			k := lowest(hits)
			if !j.nodes(a, b.children[k], boxA, b.boxes[k]) {
				return false
			}
		}
		return true
	}
	return j.pairs(a, b, common, func(i, k int) bool {
		return j.nodes(a.children[i], b.children[k], a.boxes[i], b.boxes[k])
	})
}

func (j *joiner) leaves(a, firstB *node, common Box) bool {
	copies := j.left.clipped || j.right.clipped
	for ; a != nil; a = a.overflow {
		for b := firstB; b != nil; b = b.overflow {
			goOn := j.pairs(a, b, common, func(i, k int) bool {
				if copies && !common.answersFor(a.boxes[i], b.boxes[k]) {
					return true // Another pair of leaves reports this match.
				}
				return j.yield(a.entry(i), b.entry(k))
			})
			if !goOn {
				return false
			}
		}
	}
	return true
}

// pairs calls match for the intersecting entries of two nodes. Only entries
// that reach into the nodes' common box can take part.
func (j *joiner) pairs(a, b *node, common Box, match func(i, k int) bool) bool {
	j.left.visit()
	j.right.visit()
	for inA := a.hits(common); inA != 0; inA &= inA - 1 {
		i := lowest(inA)
		for inB := b.hits(a.boxes[i].clip(common)); inB != 0; inB &= inB - 1 {
			if !match(i, lowest(inB)) {
				return false
			}
		}
	}
	return true
}
