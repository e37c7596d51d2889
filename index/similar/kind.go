package similar

import (
	"fmt"
	"slices"
)

// Kind names a structure. docs/similarity.md compares them.
type Kind string

// The kinds. Scan, MTree, Slim and DIndex take any metric; the others need vectors.
const (
	// Auto is whichever kind does the least work in trial searches on the items that are loaded.
	// Inserts and deletes do not change the choice.
	Auto Kind = "auto"
	// Scan measures every object.
	Scan Kind = "scan"
	// XTree is the X-tree, which keeps a supernode where a split would overlap.
	XTree Kind = "xtree"
	// XO is the XO-tree, whose regions are boxes with their corners cut off.
	XO Kind = "xo"
	// XOOvaloid is the XO-tree with rounded boxes.
	XOOvaloid Kind = "xo-ovaloid"
	// XOOvaloidBox is the XO-tree with the intersection of a box and a rounded box.
	XOOvaloidBox Kind = "xo-ovaloid-box"
	// Pyramid is the Pyramid technique: a B+-tree on each vector's pyramid and height.
	Pyramid Kind = "pyramid"
	// PyramidExtended moves the pyramids' apex to the data's median.
	PyramidExtended Kind = "pyramid-extended"
	// SS is the SS-tree, whose regions are spheres.
	SS Kind = "ss"
	// SR is the SR-tree, with the intersection of a sphere and a box.
	SR Kind = "sr"
	// TV is the TV-tree, whose nodes look only at the first axes that tell their vectors apart.
	TV Kind = "tv"
	// VA is the VA-file: a scan of a few bits of each value.
	VA Kind = "va"
	// MTree is the M-tree.
	MTree Kind = "mtree"
	// Slim is the Slim-tree, slimmed down after loading.
	Slim Kind = "slim"
	// DIndex is the D-index, which hashes by distances to pivots.
	DIndex Kind = "dindex"
)

// Kinds lists every kind, the default first.
func Kinds() []Kind {
	return []Kind{
		Auto, Scan, XTree, XO, XOOvaloid, XOOvaloidBox, Pyramid, PyramidExtended, SS, SR, TV, VA, MTree, Slim, DIndex,
	}
}

// ParseKind checks a kind's name. The empty name is Auto.
func ParseKind(name string) (Kind, error) {
	if name == "" {
		return Auto, nil
	}
	if !slices.Contains(Kinds(), Kind(name)) {
		return "", fmt.Errorf("there is no similarity index %.40q; choose one of %v", name, Kinds())
	}
	return Kind(name), nil
}

// TakesAnyMetric reports whether [LoadObjects] can make the kind.
func (k Kind) TakesAnyMetric() bool {
	return slices.Contains([]Kind{Auto, Scan, MTree, Slim, DIndex}, k)
}
