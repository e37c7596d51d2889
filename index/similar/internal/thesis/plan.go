package main

import (
	"math"

	"plat/index/similar/internal/search"
	"plat/index/similar/internal/xtree"
)

const blockBytes = 4096

// The trees, in the order of the tables' columns.
const (
	xTree = iota
	xTreeLax
	xTreeReinserting
	control
	cornerCut
	ovaloid
	ovaloidBox
	treeCount
)

var trees = [treeCount]struct {
	name    string
	variant xtree.Variant
	// overlapLimit is the variant's own if it is 0.
	overlapLimit float64
	reinserts    bool
}{
	xTree:            {name: "xtree", variant: xtree.X},
	xTreeLax:         {name: "xtree at 40%", variant: xtree.X, overlapLimit: 0.4},
	xTreeReinserting: {name: "xtree, reinserting", variant: xtree.X, reinserts: true},
	control:          {name: "control", variant: xtree.XOPlain},
	cornerCut:        {name: "xo", variant: xtree.XO},
	ovaloid:          {name: "xo-ovaloid", variant: xtree.XOOvaloid},
	ovaloidBox:       {name: "xo-ovaloid-box", variant: xtree.XOOvaloidBox},
}

// The queries, in the order of the tables.
const (
	pointStored = iota
	pointAbsent
	rangeTenth
	rangeHalf
	rangeWhole
	nearestStored
	nearestAbsent
	fiveNearest
	fiftyNearest
	queryCount
)

// query is a kind of search. One with neither k nor a radius asks for a point.
type query struct {
	name   string
	stored bool
	k      int
	// radiusShare is a part of the data set's radius.
	radiusShare float64
}

var queries = [queryCount]query{
	pointStored:   {name: "Point, stored", stored: true},
	pointAbsent:   {name: "Point, absent"},
	rangeTenth:    {name: "Range, a tenth of the radius", radiusShare: 0.1},
	rangeHalf:     {name: "Range, half the radius", radiusShare: 0.5},
	rangeWhole:    {name: "Range, about 10 points", radiusShare: 1},
	nearestStored: {name: "Nearest, stored", stored: true, k: 1},
	nearestAbsent: {name: "Nearest, not stored", k: 1},
	fiveNearest:   {name: "5 nearest", k: 5},
	fiftyNearest:  {name: "50 nearest", k: 50},
}

func (q query) points(set *dataSet) []search.Vector {
	if q.stored {
		return set.present
	}
	return set.absent
}

func (q query) terms(set *dataSet) search.Terms {
	if q.k > 0 {
		return search.Terms{K: q.k, Within: math.Inf(1)}
	}
	return search.Terms{Within: q.radiusShare * set.radius}
}
