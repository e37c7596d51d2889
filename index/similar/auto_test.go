package similar_test

import (
	"slices"
	"testing"

	"plat/index/similar"
)

func TestAutoSuitsTheVectors(t *testing.T) {
	for _, data := range []struct {
		name  string
		items []vectorItem
		want  similar.Kind
	}{
		{"few", uniform(20, 8), similar.VA},
		{"clustered", clustered(20_000, 32, 30, 0.02), similar.XTree},
		{"clustered, by a sample", clustered(40_000, 32, 200, 0.02), similar.XTree},
		{"uniform", uniform(10_000, 32), similar.VA},
		{"uniform, by a sample", uniform(40_000, 32), similar.VA},
		{"uniform in a plane", uniform(100_000, 2), similar.XTree},
		{"all equal", clustered(3000, 8, 1, 0), similar.Scan},
	} {
		x := load(t, similar.Auto, data.items)
		if x.Kind() != data.want {
			t.Errorf("%s: chose %s, not %s", data.name, x.Kind(), data.want)
		}
		q := vectorQuery{Like: data.items[7].Object, K: 10}
		distance := func(id uint32) float64 { return weighted(q.Like, data.items[id].Object, 1) }
		got, _ := find(t, x, q)
		expectMatches(t, data.name, got, bruteForce(byID(data.items), q, distance))
	}
}

func TestAutoSuitsTheObjects(t *testing.T) {
	indexes := []similar.Kind{similar.DIndex, similar.MTree}
	for _, data := range []struct {
		name  string
		items []vectorItem
		want  []similar.Kind
	}{
		{"few", uniform(20, 40), indexes},
		{"clustered", clustered(1500, 8, 30, 0.02), indexes},
		{"uniform in a plane, by samples", uniform(8000, 2), indexes},
		{"uniform", uniform(600, 40), []similar.Kind{similar.Scan}},
		{"uniform, by samples", uniform(2500, 40), []similar.Kind{similar.Scan}},
	} {
		x, err := similar.LoadObjects(t.Context(), similar.Auto, manhattan, data.items)
		if err != nil {
			t.Fatal(err)
		}
		if !slices.Contains(data.want, x.Kind()) {
			t.Errorf("%s: chose %s, not one of %s", data.name, x.Kind(), data.want)
		}
		if all, _ := find(t, x, vectorQuery{Like: data.items[0].Object}); len(all) != len(data.items) {
			t.Errorf("%s: it has %d of %d objects", data.name, len(all), len(data.items))
		}
	}
}
