package features_test

import (
	"context"
	"fmt"
	"os"

	"plat/features"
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

	for name, text := range map[string]string{"Paris": "POINT(2.35 48.86)", "Lyon": "POINT(4.84 45.76)"} {
		f := features.Feature{ID: features.StringID(name), Geometry: must(features.ParseWKT(text))}
		must(db.Put(ctx, "places", f, features.PutOptions{CreateCollection: true}))
	}

	snapshot := db.Snapshot()
	defer snapshot.Close()
	places := must(snapshot.Collection("places"))
	for _, n := range must(places.Nearest(ctx, features.NearestQuery{From: must(features.Point(5.37, 43.3)), K: 2})) {
		fmt.Printf("%s: %.0f km\n", n.Record.ID(), n.Metres/1000)
	}
	// Output:
	// Lyon: 277 km
	// Paris: 661 km
}
