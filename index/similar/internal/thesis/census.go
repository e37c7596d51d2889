package main

import (
	"plat/index/similar/internal/paged"
	"plat/index/similar/internal/search"
)

// census describes a tree.
type census struct {
	height, blocks, supernodes int
	// regions counts every node but the root, and withRadius those whose radius is not 0.
	regions, withRadius int
}

func censusOf(t *paged.Tree) census {
	c := census{height: t.Root().Level + 1}
	c.add(t.Root())
	return c
}

func (c *census) add(n *paged.Node) {
	c.blocks += n.Blocks
	if n.Blocks > 1 {
		c.supernodes++
	}
	for i, child := range n.Children {
		c.regions++
		if n.Radii[i] > 0 {
			c.withRadius++
		}
		c.add(child)
	}
}

// boxReads counts the blocks whose boxes reach within a search's final radius, as best-first search reads just those.
type boxReads struct{ all, directory int }

func (b *boxReads) visit(n *paged.Node, like search.Vector, radius float64) {
	b.all += n.Blocks
	if n.Level > 0 {
		b.directory += n.Blocks
	}
	for i, child := range n.Children {
		at := i * len(like)
		if reaches(n.Lows[at:], n.Highs[at:], like, radius) {
			b.visit(child, like, radius)
		}
	}
}

func reaches(low, high []float32, like search.Vector, radius float64) bool {
	sum := 0.0
	for k, x := range like {
		outside := float64(x) - float64(min(max(x, low[k]), high[k]))
		sum += outside * outside
		if sum > radius*radius {
			return false
		}
	}
	return true
}
