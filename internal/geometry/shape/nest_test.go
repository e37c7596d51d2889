package shape

import (
	"math/rand/v2"
	"slices"
	"testing"

	"plat/internal/geometry/geo"
	"plat/internal/halt"
	"plat/internal/halt/halttest"
)

func addRing(g *geo.Geometry, corners ...geo.Point) {
	g.XY = append(g.XY, corners...)
	g.XY = append(g.XY, corners[0])
	g.EndPath()
}

func diamonds(count int) (g geo.Geometry) {
	for _, i := range rand.New(rand.NewPCG(1, 1)).Perm(count) {
		r := float64(i + 1)
		addRing(&g, geo.Point{X: r}, geo.Point{Y: r}, geo.Point{X: -r}, geo.Point{Y: -r})
	}
	return g
}

// chevrons lie each within the box of the next, and none within another.
func chevrons(count int) (g geo.Geometry) {
	for i := range count {
		r := float64(2*i + 1)
		addRing(&g, geo.Point{X: r}, geo.Point{X: r + 1, Y: r + 1}, geo.Point{Y: r}, geo.Point{X: r, Y: r})
	}
	return g
}

func TestNestingIsNotQuadratic(t *testing.T) {
	for name, c := range map[string]struct {
		rings        func(int) geo.Geometry
		ringsToShell int
	}{"diamonds": {diamonds, 2}, "chevrons": {chevrons, 1}} {
		work := func(count int) int {
			ctx := halttest.Counting()
			nested := NestUntil(new(halt.On(ctx)), c.rings(count))
			if len(nested.Ends) != count || len(nested.Polygons) != count/c.ringsToShell {
				t.Fatalf("%d %s give %d rings in %d polygons", count, name, len(nested.Ends), len(nested.Polygons))
			}
			for i := range len(nested.Polygons) * (c.ringsToShell - 1) {
				if nested.Path(2 * i)[0].X != nested.Path(2*i + 1)[0].X+1 {
					t.Fatalf("polygon %d of %s has the wrong hole", i, name)
				}
			}
			return ctx.Looks()
		}
		small, large := work(1500), work(6000)
		if large > 6*small {
			t.Errorf("four times the %s take %d looks for %d", name, large, small)
		}
		for _, looks := range []int{0, small / 2, small - 2} {
			ctx := halttest.After(looks)
			nested := NestUntil(new(halt.On(ctx)), c.rings(1500))
			if len(nested.XY) > 0 || ctx.Looks() > looks+3 {
				t.Errorf("%s go on after %d looks", name, looks)
			}
		}
	}
}

// subdivide adds rings within a box, which share borders and corners with it and with each other.
func subdivide(rng *rand.Rand, b geo.Box, parent int, rings *[][]geo.Point, parents *[]int) {
	if b.MaxX-b.MinX < 2 || b.MaxY-b.MinY < 2 {
		return
	}
	x, y := b.MinX+1+float64(rng.IntN(int(b.MaxX-b.MinX-1))), b.MinY+1+float64(rng.IntN(int(b.MaxY-b.MinY-1)))
	for _, part := range []geo.Box{
		{MinX: b.MinX, MinY: b.MinY, MaxX: x, MaxY: y}, {MinX: x, MinY: b.MinY, MaxX: b.MaxX, MaxY: y},
		{MinX: b.MinX, MinY: y, MaxX: x, MaxY: b.MaxY}, {MinX: x, MinY: y, MaxX: b.MaxX, MaxY: b.MaxY},
	} {
		around := parent
		if rng.IntN(2) == 0 {
			around = len(*rings)
			*parents = append(*parents, parent)
			*rings = append(*rings, []geo.Point{
				{X: part.MinX, Y: part.MinY}, {X: part.MaxX, Y: part.MinY},
				{X: part.MaxX, Y: part.MaxY}, {X: part.MinX, Y: part.MaxY},
			})
		}
		if rng.IntN(4) > 0 {
			subdivide(rng, part, around, rings, parents)
		}
	}
}

func TestTheSweepFindsEachRingsParent(t *testing.T) {
	for seed := range uint64(150) {
		rng := rand.New(rand.NewPCG(seed, 1))
		var rings [][]geo.Point
		var want []int
		subdivide(rng, geo.Box{MaxX: 64, MaxY: 64}, noRing, &rings, &want)
		if len(rings) == 0 {
			continue
		}
		slant := float64(rng.IntN(3) - 1)
		var g geo.Geometry
		for _, ring := range rings {
			for i, p := range ring {
				ring[i] = geo.Point{X: p.X + slant*p.Y, Y: p.Y - slant*p.X}
			}
			if rng.IntN(2) == 0 {
				slices.Reverse(ring)
			}
			first := rng.IntN(len(ring))
			addRing(&g, slices.Concat(ring[first:], ring[:first])...)
		}
		n := newNesting(new(halt.Meter), g)
		n.sweep()
		if !slices.Equal(n.parents, want) {
			t.Fatalf("seed %d: the parents are %v, want %v", seed, n.parents, want)
		}
	}
}

func TestTheSweepLosesNoRingThatCrossesOrIsFlat(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	g := chevrons(1500)
	corner := func() geo.Point { return geo.Point{X: float64(rng.IntN(9)), Y: float64(rng.IntN(9))} }
	for range 1000 {
		addRing(&g, corner(), corner(), corner(), corner())
	}
	if nested := NestUntil(new(halt.Meter), g); len(nested.Ends) != len(g.Ends) || len(nested.XY) != len(g.XY) {
		t.Errorf("%d of %d rings are left", len(nested.Ends), len(g.Ends))
	}
}
