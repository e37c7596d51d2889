// Package coverage checks that two servers' vector tiles show the same map.
package coverage

import (
	"fmt"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/mvt"
	"github.com/paulmach/orb/planar"
)

// Agreement sums up how alike the two sides' tiles are.
type Agreement struct {
	// theirFeatures and ourFeatures count those in tiles that were not thinned.
	theirFeatures, ourFeatures int
	// covered counts the probes under either side's polygons, and disputed those under only one's.
	covered, disputed int
}

// Add compares one tile of each side.
func (a *Agreement) Add(theirs, ours mvt.Layers, thinned bool) {
	if !thinned {
		a.theirFeatures += FeatureCount(theirs)
		a.ourFeatures += FeatureCount(ours)
	}
	their, our := probe(theirs), probe(ours)
	for i := range their {
		if their[i] || our[i] {
			a.covered++
		}
		if their[i] != our[i] {
			a.disputed++
		}
	}
}

// Holds allows for the slivers that one side drops and the other keeps, and for the coast of a thinned tile.
func (a *Agreement) Holds() bool {
	difference := max(a.theirFeatures-a.ourFeatures, a.ourFeatures-a.theirFeatures)
	return difference <= a.theirFeatures/100 && a.disputed <= a.covered/25
}

func (a *Agreement) String() string {
	return fmt.Sprintf("%d of %d covered places differ; the tiles not thinned have %d and %d features",
		a.disputed, a.covered, a.theirFeatures, a.ourFeatures)
}

// FeatureCount counts those of all layers.
func FeatureCount(layers mvt.Layers) (n int) {
	for _, layer := range layers {
		n += len(layer.Features)
	}
	return n
}

// The probes are a square grid, set off so that none lies on an edge.
const (
	probesAcross = 64
	probeSpacing = mvt.DefaultExtent / probesAcross
	probeOffset  = 0.37
)

// probesBetween returns the columns or rows of probes that may lie between two coordinates.
func probesBetween(low, high float64) (first, last int) {
	return max(int(low)/probeSpacing, 0), min(int(high)/probeSpacing, probesAcross-1)
}

// probe tells which probes lie in a polygon.
func probe(layers mvt.Layers) (covered [probesAcross * probesAcross]bool) {
	for _, layer := range layers {
		for _, f := range layer.Features {
			polygons, _ := f.Geometry.(orb.MultiPolygon)
			if one, ok := f.Geometry.(orb.Polygon); ok {
				polygons = orb.MultiPolygon{one}
			}
			b := f.Geometry.Bound()
			left, right := probesBetween(b.Min[0], b.Max[0])
			top, bottom := probesBetween(b.Min[1], b.Max[1])
			for y := top; y <= bottom; y++ {
				for x := left; x <= right; x++ {
					at := orb.Point{float64(x*probeSpacing) + probeOffset, float64(y*probeSpacing) + probeOffset/2}
					if planar.MultiPolygonContains(polygons, at) {
						covered[y*probesAcross+x] = true
					}
				}
			}
		}
	}
	return covered
}
