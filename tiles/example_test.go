package tiles_test

import (
	"context"
	"fmt"
	"os"

	"plat/features"
	"plat/tiles"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func Example() {
	ctx, dir := context.Background(), must(os.MkdirTemp("", "plat"))
	db := must(features.Open(dir, features.Options{}))
	defer func() { _, _ = db.Close(), os.RemoveAll(dir) }()
	service := tiles.New(db, tiles.Options{})
	defer service.Close()

	northEast := tiles.Request{Layers: tiles.Layers{Collections: []string{"places"}}, Z: 1, X: 1, Y: 0}
	for _, text := range []string{"POINT(-70 -30)", "POINT(-60 -30)", "POINT(30 50)"} {
		must(db.Put(ctx, "places", features.Feature{Geometry: must(features.ParseWKT(text))}, features.PutOptions{CreateCollection: true}))
		tile, cached, err := service.Tile(ctx, northEast)
		fmt.Println("empty:", len(must(tile, err).Data) == 0, "cached:", cached)
	}
	// Output:
	// empty: true cached: false
	// empty: true cached: true
	// empty: false cached: false
}
