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

// Two layers' copies of one border seldom agree to the last digit, and then cross at every other edge.
func BenchmarkABorderSurveyedTwice(b *testing.B) {
	rng := seeded()
	model := geotest.Coast(rng, geo.Point{X: 10, Y: 50}, 0.01, 30)
	one, other := shape.New(model), shape.New(shaken(rng, model, 1e-9))
	first, second := []*shape.Shape{one}, []*shape.Shape{other}
	b.Run("woven", func(b *testing.B) {
		for b.Loop() {
			if !newJob(b.Context(), one, other).weave(new(result), first, second) {
				b.Fatal("the weaver left it")
			}
		}
	})
	b.Run("arranged", func(b *testing.B) {
		for b.Loop() {
			newJob(b.Context(), one, other).intersectAreas(new(result), first, second, one.Box.Clip(other.Box))
		}
	})
}

func BenchmarkUnionOfAPile(b *testing.B) {
	shapes := discs(1000)
	for b.Loop() {
		if _, err := Union(b.Context(), shapes); err != nil {
			b.Fatal(err)
		}
	}
}
