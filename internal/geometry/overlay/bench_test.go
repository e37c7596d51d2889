package overlay

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/geotest"
	"plat/internal/geometry/shape"
)

func BenchmarkIntersection(b *testing.B) {
	for _, vertices := range []int{12, 300, 20_000} {
		rng := rand.New(rand.NewPCG(1, 1))
		one := shape.New(geotest.Coast(rng, geo.Point{X: 10, Y: 50}, 1, vertices))
		other := shape.New(geotest.Coast(rng, geo.Point{X: 10.7, Y: 50.3}, 1, vertices))
		b.Run(fmt.Sprint(vertices), func(b *testing.B) {
			for b.Loop() {
				if _, err := Intersection(b.Context(), one, other); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func BenchmarkUnionOfAPile(b *testing.B) {
	shapes := discs(1000)
	for b.Loop() {
		if _, err := Union(b.Context(), shapes); err != nil {
			b.Fatal(err)
		}
	}
}
