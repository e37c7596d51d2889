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

func ExampleCollection_Similar() {
	ctx, dir := context.Background(), must(os.MkdirTemp("", "plat"))
	db := must(features.Open(dir, features.Options{}))
	defer func() { _, _ = db.Close(), os.RemoveAll(dir) }()

	for name, measures := range map[string]string{
		"flat":    `{"rooms": 2, "area": 50}`,
		"cottage": `{"rooms": 4, "area": 80}`,
		"manor":   `{"rooms": 12, "area": 400}`,
	} {
		f := features.Feature{ID: features.StringID(name), Properties: []byte(measures)}
		must(db.Put(ctx, "homes", f, features.PutOptions{CreateCollection: true}))
	}

	snapshot := db.Snapshot()
	defer snapshot.Close()
	wanted := features.Feature{Properties: []byte(`{"rooms": 4, "area": 70}`)}
	query := features.SimilarQuery{Like: wanted, Values: []string{"rooms", "area"}, K: 2}
	for _, match := range must(must(snapshot.Collection("homes")).Similar(ctx, query)).Matches {
		fmt.Printf("%s: %.2f\n", match.Record.ID(), match.Distance)
	}
	// Output:
	// cottage: 0.06
	// flat: 0.48
}
