package tiles_test

import (
	"context"
	"fmt"
	"os"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/maptile"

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
	ctx := context.Background()
	dir := must(os.MkdirTemp("", "plat"))
	defer func() { _ = os.RemoveAll(dir) }()
	db := must(features.Open(dir, features.Options{}))
	defer func() { _ = db.Close() }()
	service := tiles.New(db, tiles.Options{})
	defer service.Close()

	northEast := tiles.Request{Layers: tiles.Layers{Collections: []string{"places"}}, Z: 1, X: 1, Y: 0}
	for _, text := range []string{"POINT(-70 -30)", "POINT(-60 -30)", "POINT(30 50)"} {
		place := features.Feature{Geometry: must(features.ParseWKT(text))}
		must(db.Put(ctx, "places", place, features.PutOptions{CreateCollection: true}))
		tile, cached, err := service.Tile(ctx, northEast)
		fmt.Println("empty:", len(must(tile, err).Data) == 0, "cached:", cached)
	}
	// Output:
	// empty: true cached: false
	// empty: true cached: true
	// empty: false cached: false
}

func ExampleRequest_At() {
	pictures := tiles.Request{Layers: tiles.Layers{Collections: []string{"places"}}, Format: tiles.PNG}
	paris := pictures.At(maptile.At(orb.Point{2.35, 48.86}, 10))
	fmt.Println(paris.Collections, paris.Z, paris.X, paris.Y, paris.Format == tiles.PNG)
	// Output: [places] 10 518 352 true
}
