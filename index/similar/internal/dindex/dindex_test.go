package dindex

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"plat/index/similar/internal/metrictest"
	"plat/index/similar/internal/search"
	"plat/index/similar/internal/searchtest"
	"plat/internal/geometry/geo"
	"plat/internal/halt"
	"plat/internal/likeness/route"
)

func (x *index[T]) exactly(a, b T) float64 { return x.metric(context.Background(), a, b, math.Inf(1)) }

// belongs works out afresh the number of an object's bucket, and its row of distances.
func (x *index[T]) belongs(object T) (number int, row []float64) {
	for _, l := range x.levels {
		bits, placed := 0, 0
		for i, p := range x.pivots[l.start:l.end] {
			distance := x.exactly(object, p.object)
			row = append(row, distance)
			if distance <= p.median-x.margin {
				placed++
			} else if distance > p.median+x.margin {
				placed++
				bits += 1 << i
			}
		}
		if placed == l.end-l.start {
			return number + bits, row
		}
		number += 1 << (l.end - l.start)
	}
	return number, row
}

func (x *index[T]) walk() (ids []uint32, _ error) {
	for number, b := range x.buckets {
		var toPivots []float64
		for row, item := range b.items {
			want, distances := x.belongs(item.Object)
			if number != want || x.rowOf[item.ID] != uint32(row) {
				return nil, fmt.Errorf("id %d is in bucket %d, not %d, or in the wrong row", item.ID, number, want)
			}
			toPivots = append(toPivots, distances...)
			ids = append(ids, item.ID)
		}
		if !slices.Equal(toPivots, b.toPivots) {
			return nil, fmt.Errorf("bucket %d has the wrong distances", number)
		}
	}
	if len(ids) != len(x.rowOf) {
		return nil, fmt.Errorf("%d ids are stored, and %d listed", len(ids), len(x.rowOf))
	}
	return ids, x.checkSeparation()
}

// checkSeparation measures from the first few objects of each bucket to all in the level's earlier buckets.
func (x *index[T]) checkSeparation() error {
	for _, l := range x.levels {
		var earlier []search.Item[T]
		for _, b := range x.buckets[l.firstBucket:][:1<<(l.end-l.start)] {
			for _, one := range b.items[:min(len(b.items), 3)] {
				for _, other := range earlier {
					if distance := x.exactly(one.Object, other.Object); distance <= 2*x.margin*(1-1e-12) {
						return fmt.Errorf("buckets are %v apart, with a margin of %v", distance, x.margin)
					}
				}
			}
			earlier = append(earlier, b.items...)
		}
	}
	return nil
}

func subject[T any](metric search.Metric[T]) searchtest.Subject[T] {
	return searchtest.Subject[T]{
		Load: func(m *halt.Meter, items []search.Item[T]) search.Structure[T] { return Load(m, metric, items) },
		Walk: func(s search.Structure[T]) ([]uint32, error) { return s.(*index[T]).walk() },
	}
}

func TestAgreesWithBruteForce(t *testing.T) {
	searchtest.Vectors(t, func(int) searchtest.Subject[search.Vector] { return subject(search.Euclidean) })
	searchtest.Run(t, subject(metrictest.EditDistance), metrictest.Words(), 1200)
	routes := metrictest.Paths(route.Chord, func(steps []geo.Point) *route.Line {
		line, _ := route.New(&geo.Geometry{Kind: geo.KindLineString, XY: steps})
		return line
	})
	searchtest.Run(t, subject(route.Chord), routes, 600)
}

func TestWorkIsCountedAndBounded(t *testing.T) { metrictest.Work(t, Load[int]) }

func TestARadiusWithinTheMarginReadsOneBucketOfALevel(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	x := build(&halt.Meter{}, search.Euclidean, nil)
	draw := func() search.Vector { return search.Vector{rng.Float32(), rng.Float32(), rng.Float32()} }
	for id := range uint32(10_000) {
		x.Insert(&halt.Meter{}, search.Item[search.Vector]{ID: id, Object: draw()})
	}
	if len(x.levels) < 3 || len(x.exclusion().items) > 2*bucketSize {
		t.Fatalf("%d levels leave %d objects", len(x.levels), len(x.exclusion().items))
	}
	for range 1000 {
		c := search.NewCollector(t.Context(), search.Terms{Within: 0.99 * x.margin})
		x.Search(draw(), c)
		if c.NodesRead > len(x.levels)+1 {
			t.Fatalf("%d buckets of %d levels were read", c.NodesRead, len(x.levels))
		}
	}
}
