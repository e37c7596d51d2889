package similar_test

import (
	"context"
	"fmt"
	"log"

	"plat/index/similar"
)

func Example() {
	ctx := context.Background()
	// Each house has its bedrooms and bathrooms.
	houses := []similar.Item[[]float32]{
		{ID: 1, Object: []float32{2, 1}},
		{ID: 2, Object: []float32{3, 2}},
		{ID: 3, Object: []float32{6, 6}},
		{ID: 4, Object: []float32{3, 1}},
	}
	index, err := similar.LoadVectors(ctx, similar.Auto, 2, houses)
	if err != nil {
		log.Fatal(err)
	}
	matches, _, err := index.Search(ctx, similar.Query[[]float32]{
		Like:   houses[1].Object,
		K:      2,
		Accept: func(id uint32) bool { return id != 2 },
	})
	if err != nil {
		log.Fatal(err)
	}
	for _, m := range matches {
		fmt.Printf("house %d at %.2f\n", m.ID, m.Distance)
	}
	// Output:
	// house 4 at 1.00
	// house 1 at 1.41
}

func ExampleLoadObjects() {
	ctx := context.Background()
	hamming := func(_ context.Context, a, b string, _ float64) (differing float64) {
		for i := range len(a) {
			if a[i] != b[i] {
				differing++
			}
		}
		return differing
	}
	words := []similar.Item[string]{{ID: 0, Object: "plat"}, {ID: 1, Object: "plot"}, {ID: 2, Object: "tile"}}
	index, err := similar.LoadObjects(ctx, similar.MTree, hamming, words)
	if err != nil {
		log.Fatal(err)
	}
	matches, _, err := index.Search(ctx, similar.Query[string]{Like: "slot", MaxDistance: new(2.0)})
	if err != nil {
		log.Fatal(err)
	}
	for _, m := range matches {
		fmt.Println(words[m.ID].Object, m.Distance)
	}
	// Output:
	// plot 1
	// plat 2
}
