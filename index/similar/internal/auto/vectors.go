package auto

import (
	"plat/index/similar/internal/scan"
	"plat/index/similar/internal/search"
	"plat/index/similar/internal/va"
	"plat/index/similar/internal/xtree"
	"plat/internal/halt"
)

const (
	// fewItems are too few to tell how a structure will do as it grows. They get an index, and never a scan.
	fewItems = 256
	// treeSample is how many vectors show how well a tree prunes.
	treeSample = 8192
	// hopelessShare is how much of that sample a tree must measure for the VA-file to be sure to win.
	hopelessShare = 0.25

	// A tree's block holds so many vectors, unless that takes more than mostBlockBytes. A tree that outgrows
	// the cache has larger leaves, since its searches wait for memory at each.
	cachedLeaf     = 64
	uncachedLeaf   = 128
	mostBlockBytes = 64 << 10
)

// Prices are in about nanoseconds, fitted to searches with AVX2. Only their ratios matter.
const (
	// A vector that is read in order costs perVector, and perValue for each value.
	perVector = 1
	perValue  = 0.25
	// If there are more than cachedValues in all, its first waitedValues each cost perWait more.
	cachedValues = 1 << 20
	waitedValues = 64
	perWait      = 0.45
	// perNode is for a tree's node.
	perNode = 400
	// perBlockAxis is for one axis of a VA-file's block, and perCandidate for going to a vector that it names.
	perBlockAxis = 0.85
	perCandidate = 70
)

// Vectors loads the cheapest to search of a packed X-tree, a VA-file and a scan.
//
// A sample settles the clear cases. Otherwise both indexes are tried at their full size, since a sample hides
// small clusters, and each prunes better with more vectors at its own rate.
func Vectors(
	m *halt.Meter, dimensions int, items []search.Item[search.Vector],
) (Choice, search.Structure[search.Vector], error) {
	if len(items) < fewItems {
		return VA, va.Load(m, dimensions, items), m.Err()
	}
	p := pricesFor(dimensions, len(items))
	candidates, err := p.shortlist(m, items)
	if err != nil {
		return 0, nil, err
	}
	results, err := p.trial(items, usualK).run(m, candidates...)
	if err != nil {
		return 0, nil, err
	}
	best := cheapest(results)
	if best.cost > p.scan(len(items)) {
		return Scan, scan.LoadVectors(m, dimensions, items), m.Err()
	}
	return best.choice, best.structure, nil
}

// shortlist leaves out a candidate that a tree of a sample shows to have no chance. Its probes look for just
// their nearest other, since even that is farther in a sample than in the whole.
func (p prices) shortlist(m *halt.Meter, items []search.Item[search.Vector]) ([]candidate[search.Vector], error) {
	tree := p.tree()
	file := p.file()
	if len(items) <= 4*treeSample {
		return []candidate[search.Vector]{file, tree}, nil
	}
	results, err := p.trial(sample(items, treeSample), 2).run(m, tree)
	if err != nil {
		return nil, err
	}
	measured := results[0].work.distances
	// The tree's share only falls with more vectors, and the VA-file always reads every block.
	leaves := tally{nodes: measured / float64(p.leafVectors), distances: measured}
	blocks := tally{nodes: treeSample / va.BlockRows}
	switch {
	case measured > hopelessShare*treeSample:
		return []candidate[search.Vector]{file}, nil
	case tree.price(leaves) < file.price(blocks):
		return []candidate[search.Vector]{tree}, nil
	}
	return []candidate[search.Vector]{file, tree}, nil
}

// prices are for a number of vectors of one length.
type prices struct {
	dimensions  int
	vector      float64
	leafVectors int
}

func pricesFor(dimensions, count int) prices {
	p := prices{dimensions: dimensions, vector: perVector + perValue*float64(dimensions), leafVectors: cachedLeaf}
	if count > cachedValues/dimensions {
		p.leafVectors = uncachedLeaf
		p.vector += perWait * float64(min(dimensions, waitedValues))
	}
	return p
}

func (p prices) scan(vectors int) float64 { return p.vector * float64(vectors) }

func (p prices) trial(items []search.Item[search.Vector], k int) trial[search.Vector] {
	return trial[search.Vector]{items: items, k: k, scanCost: p.scan(len(items))}
}

// tree is packed at any size, which is quicker than insertion and prunes as well.
func (p prices) tree() candidate[search.Vector] {
	load := func(m *halt.Meter, items []search.Item[search.Vector]) search.Structure[search.Vector] {
		blockBytes := min(p.leafVectors*(4*p.dimensions+4), mostBlockBytes)
		t := xtree.New(xtree.Design{Variant: xtree.X, Dimensions: p.dimensions, BlockBytes: blockBytes})
		t.Pack(m, items)
		return t
	}
	price := func(work tally) float64 { return perNode*work.nodes + p.vector*work.distances }
	return candidate[search.Vector]{choice: XTree, load: load, price: price}
}

func (p prices) file() candidate[search.Vector] {
	load := func(m *halt.Meter, items []search.Item[search.Vector]) search.Structure[search.Vector] {
		return va.Load(m, p.dimensions, items)
	}
	price := func(work tally) float64 {
		blocks := perBlockAxis * float64(max(p.dimensions, 4)) * work.nodes
		return blocks + (perCandidate+2*p.vector)*work.distances
	}
	return candidate[search.Vector]{choice: VA, load: load, price: price}
}
