package va

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"plat/index/similar/internal/search"
	"plat/index/similar/internal/searchtest"
	"plat/internal/halt"
	"plat/internal/vector"
)

// walk checks that every value lies in its slice, and that the bounds hold from inside the data and from outside.
func walk(f *File) ([]uint32, error) {
	if len(f.codes) != blocksFor(f.rows.Len())*f.blockBytes {
		return nil, fmt.Errorf("%d rows have %d bytes of codes", f.rows.Len(), len(f.codes))
	}
	for row := range f.rows.Len() {
		for k, value := range f.rows.Vector(row) {
			a := &f.axes[k]
			s := sliceIn(f.codesOf(row), k)
			if value < a.lows[s] || value > a.highs[s] {
				return nil, fmt.Errorf("row %d has %v on axis %d, in slice %d", row, value, k, s)
			}
		}
	}
	for row := 0; row < f.rows.Len(); row += 1 + f.rows.Len()/8 {
		outside := slices.Repeat([]float32{float32(row) - 100}, f.rows.Dimensions)
		for _, like := range []search.Vector{f.rows.Vector(row / 2), outside} {
			if err := checkBounds(f, like, row); err != nil {
				return nil, err
			}
		}
	}
	return slices.Clone(f.rows.IDs), nil
}

func checkBounds(f *File, like search.Vector, row int) error {
	distance := vector.Distance(like, f.rows.Vector(row))
	s := f.newScanner(like, search.NewCollector(context.Background(), search.Terms{Within: distance}))
	defer s.release()
	s.rescale()
	block := f.codes[row/BlockRows*f.blockBytes:][:f.blockBytes]
	found := s.found[:sift(s.found[:], block, s.tables, s.limit())]
	if !slices.ContainsFunc(found, func(each uint32) bool { return int(uint16(each)) == row%BlockRows }) {
		return fmt.Errorf("row %d is at %v, nearer than its lower bound", row, distance)
	}
	return nil
}

func subject(dimensions int) searchtest.Subject[search.Vector] {
	return searchtest.Subject[search.Vector]{
		Load: func(m *halt.Meter, items []search.Item[search.Vector]) search.Structure[search.Vector] {
			return Load(m, dimensions, items)
		},
		Walk: func(s search.Structure[search.Vector]) ([]uint32, error) { return walk(s.(*File)) },
	}
}

func TestAgreesWithBruteForce(t *testing.T) {
	searchtest.Vectors(t, subject)
	t.Run("on every core", func(t *testing.T) {
		const dimensions = 2048
		searchtest.Run(t, subject(dimensions), searchtest.Cube(dimensions), 2*manyBytes/dimensions+5)
	})
	t.Run("the ends of float32", func(t *testing.T) {
		values := []float32{-math.MaxFloat32, -1e38, 0, math.SmallestNonzeroFloat32, 1e-40, 2e38, math.MaxFloat32}
		space := searchtest.Cube(2)
		space.Draw = func(rng *rand.Rand) search.Vector {
			return search.Vector{values[rng.IntN(len(values))], values[rng.IntN(len(values))] * rng.Float32()}
		}
		searchtest.Run(t, subject(2), space, 200)
	})
}

func TestGrownFileHasEvenSlicesAndReadsFewVectors(t *testing.T) {
	const size, dimensions = 5000, 12
	rng := rand.New(rand.NewPCG(1, 1))
	space := searchtest.Cube(dimensions)
	var meter halt.Meter
	f := Load(&meter, dimensions, nil)
	for id := range uint32(size) {
		f.Insert(&meter, search.Item[search.Vector]{ID: id, Object: space.Draw(rng)})
	}
	var counts [sliceCount]int
	for row := range size {
		counts[sliceIn(f.codesOf(row), 3)]++
	}
	if slices.Max(counts[:]) > 2*slices.Min(counts[:]) {
		t.Errorf("the slices hold %v", counts)
	}
	c := search.NewCollector(t.Context(), search.Terms{K: 10, Within: math.Inf(1)})
	f.Search(space.Draw(rng), c)
	if c.NodesRead != blocksFor(size) || c.DistancesComputed > size/20 {
		t.Errorf("a search did %+v", c.Work)
	}
}

func TestKernelsAgreeWithTheirTwins(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	sizes := []int{4096}
	for dimensions := range 70 {
		sizes = append(sizes, dimensions+1)
	}
	for _, dimensions := range sizes {
		space := searchtest.Cube(dimensions)
		items := make([]search.Item[search.Vector], 1+rng.IntN(100))
		for i := range items {
			items[i].Object = space.Draw(rng)
		}
		f := Load(new(halt.Meter), dimensions, items)
		like := space.Draw(rng)
		for _, scale := range []float32{0, 3, 12, 40, 1e30} {
			tables, twin := make([]byte, f.blockBytes), make([]byte, f.blockBytes)
			tabulate(tables, like, f.axes, scale)
			tabulatePortable(twin, like, f.axes, scale)
			if !slices.Equal(tables, twin) {
				t.Fatalf("%d dimensions, scale %v: the tables differ", dimensions, scale)
			}
			for _, limit := range []uint16{0, 254, 255, uint16(15 * dimensions), math.MaxUint16} {
				got, want := make([]uint32, 128), make([]uint32, 128)
				got = got[:sift(got, f.codes, tables, limit)]
				want = want[:siftPortable(want, f.codes, tables, limit)]
				if !slices.Equal(got, want) {
					t.Fatalf("%d dimensions, scale %v, limit %d:\n got %x\nwant %x", dimensions, scale, limit, got, want)
				}
			}
		}
	}
}
