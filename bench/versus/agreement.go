package main

import (
	"fmt"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/mvt"
	"github.com/paulmach/orb/planar"
)

// agreement sums up how alike the two sides' tiles are.
type agreement struct {
	// theirFeatures and ourFeatures count those in tiles that were not thinned.
	theirFeatures, ourFeatures int
	// covered counts the probes under either side's polygons, and disputed those under only one's.
	covered, disputed int
}

func (a *agreement) add(theirs, ours mvt.Layers, thinned bool) {
	if !thinned {
		a.theirFeatures, a.ourFeatures = a.theirFeatures+featureCount(theirs), a.ourFeatures+featureCount(ours)
	}
	their, our := coverage(theirs), coverage(ours)
	for i := range their {
		if their[i] || our[i] {
			a.covered++
		}
		if their[i] != our[i] {
			a.disputed++
		}
	}
}

// holds allows for the slivers that one side drops and the other keeps, and for the coast of a thinned tile.
func (a *agreement) holds() bool {
	return max(a.theirFeatures-a.ourFeatures, a.ourFeatures-a.theirFeatures) <= a.theirFeatures/100 && a.disputed <= a.covered/25
}

func (a *agreement) String() string {
	return fmt.Sprintf("%d of %d covered places differ; the tiles not thinned have %d features from PostGIS and %d from Plat",
		a.disputed, a.covered, a.theirFeatures, a.ourFeatures)
}

func featureCount(layers mvt.Layers) (n int) {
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

// coverage tells which probes lie in a polygon.
func coverage(layers mvt.Layers) (covered [probesAcross * probesAcross]bool) {
	for _, layer := range layers {
		for _, f := range layer.Features {
			polygons, _ := f.Geometry.(orb.MultiPolygon)
			if one, ok := f.Geometry.(orb.Polygon); ok {
				polygons = orb.MultiPolygon{one}
			}
			b := f.Geometry.Bound()
			for y := max(int(b.Min[1])/probeSpacing, 0); y <= min(int(b.Max[1])/probeSpacing, probesAcross-1); y++ {
				for x := max(int(b.Min[0])/probeSpacing, 0); x <= min(int(b.Max[0])/probeSpacing, probesAcross-1); x++ {
					if planar.MultiPolygonContains(polygons, orb.Point{float64(x*probeSpacing) + probeOffset, float64(y*probeSpacing) + probeOffset/2}) {
						covered[y*probesAcross+x] = true
					}
				}
			}
		}
	}
	return covered
}
