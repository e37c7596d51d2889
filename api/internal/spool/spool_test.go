package spool

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"testing"

	"plat/features"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/geotest"
)

func TestFeaturesComeBackInOrderFromMemoryAndFromDisk(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, count := range []int{0, 64, 65, 3000} {
		var all []features.Feature
		for i := range count {
			star := geotest.Star(rng, geo.Point{}, 1, 3+rng.IntN(300))
			all = append(all, features.Feature{
				ID:         features.IntID(int64(count - i)),
				Geometry:   features.Geometry(geo.Seal(star)),
				Properties: fmt.Appendf(nil, `{"n":%d}`, rng.Int()),
			})
		}
		s, err := Fill(t.TempDir(), func(yield func([]features.Feature, error) bool) { yield(all, nil) })
		if err != nil {
			t.Fatal(err)
		}
		if _, inMemory := s.pages.InMemory(); inMemory == (count == 3000) {
			t.Errorf("%d features are in memory: %t", count, inMemory)
		}
		for range 2 {
			read := 0
			for record, err := range s.Records {
				if err != nil {
					t.Fatal(err)
				}
				want := itemOf(&all[read])
				if string(record.AppendGeoJSON(nil)) != string(want.AppendGeoJSON(nil)) {
					t.Fatalf("feature %d of %d differs", read, count)
				}
				read++
			}
			if read != count {
				t.Errorf("%d features of %d came back", read, count)
			}
		}
		s.Close()
	}
}

func TestAFailureLeavesNothing(t *testing.T) {
	dir := t.TempDir()
	rng := rand.New(rand.NewPCG(1, 2))
	huge := features.Geometry(geo.Seal(geotest.Star(rng, geo.Point{}, 1, memoryBytes/8)))
	cause := errors.New("stopped")
	_, err := Fill(dir, func(yield func([]features.Feature, error) bool) {
		if yield([]features.Feature{{ID: features.IntID(1), Geometry: huge}}, nil) {
			yield(nil, cause)
		}
	})
	if left, _ := os.ReadDir(dir); !errors.Is(err, cause) || len(left) > 0 {
		t.Errorf("got %v, and %v is left", err, left)
	}
}
