package index

import (
	"fmt"
	"slices"
)

// Kind names a way of building a tree. docs/indexes.md compares them.
type Kind string

// The kinds.
const (
	// Hilbert is the tree of Kamel and Faloutsos, and the default: the quickest
	// to build and to change, and the smallest.
	Hilbert Kind = "hilbert"
	// RStar is the R*-tree of Beckmann et al. It keeps the best-shaped nodes
	// through any edits, and pays with the slowest inserts.
	RStar Kind = "rstar"
	// RPlus is the R+-tree of Sellis et al. Its nodes never overlap, so a point
	// query follows one path; in return an entry is in every leaf that it crosses.
	RPlus Kind = "rplus"
	// Quadratic is Guttman's tree with his quadratic split.
	Quadratic Kind = "quadratic"
	// Linear is Guttman's tree with his linear split.
	Linear Kind = "linear"
	// Greene is Guttman's tree with Greene's split.
	Greene Kind = "greene"
	// Exhaustive is Guttman's tree with the split of least area.
	Exhaustive Kind = "exhaustive"
	// UB is Bayer's UB-tree: a B+-tree on the Z-curve.
	UB Kind = "ub"
	// KDB is Robinson's K-D-B-tree, whose pages tile the plane.
	KDB Kind = "kdb"
	// KD is a k-d tree with buckets, kept balanced.
	KD Kind = "kd"
	// Quadtree is the region quadtree with buckets.
	Quadtree Kind = "quadtree"
	// Grid is the grid file of Nievergelt et al.
	Grid Kind = "grid"
)

// Kinds lists every kind, the default first.
func Kinds() []Kind {
	return []Kind{Hilbert, RStar, RPlus, Quadratic, Linear, Greene, Exhaustive, UB, KDB, KD, Quadtree, Grid}
}

// ParseKind checks a kind's name. The empty name is the default kind.
func ParseKind(name string) (Kind, error) {
	if name == "" {
		return Hilbert, nil
	}
	if !slices.Contains(Kinds(), Kind(name)) {
		return "", fmt.Errorf("there is no index kind %.40q; choose one of %v", name, Kinds())
	}
	return Kind(name), nil
}

// HasOwnPacking reports whether [Load] follows the kind's own rules. The others
// are all packed alike, and are what their insertion makes them.
func (k Kind) HasOwnPacking() bool {
	_, isGuttman := k.strategy(Options{}).(*guttman)
	return !isGuttman
}

// strategy sets each minimum fill to what Beckmann et al. found best for the kind.
func (k Kind) strategy(options Options) strategy {
	const twoFifths, oneFifth = (2*fanout + 4) / 5, (fanout + 4) / 5
	switch k {
	case RStar:
		return &guttman{minFill: twoFifths, choose: leastOverlap, split: rstarSplit, evict: farthestEntries}
	case RPlus:
		return rplus{}
	case Quadratic:
		return &guttman{minFill: twoFifths, choose: leastGrowth, split: quadraticSplit}
	case Linear:
		return &guttman{minFill: oneFifth, choose: leastGrowth, split: linearSplit}
	case Greene:
		return &guttman{minFill: twoFifths, choose: leastGrowth, split: greeneSplit}
	case Exhaustive:
		return &guttman{minFill: twoFifths, choose: leastGrowth, split: exhaustiveSplit}
	case UB:
		return newUBTree(options.Domain)
	case KDB:
		return kdbTree{}
	case KD:
		return kdTree{}
	case Quadtree:
		return quadtree{}
	case Grid:
		return gridFile{domain: options.Domain, follows: options.Domain == Box{}}
	}
	return newHilbertStrategy(options)
}
