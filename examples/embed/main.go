// Embed uses Plat as a library, with no server: it imports a file of places, adds
// one more, finds those nearest to it, and draws the tile that it is on.
//
//	go run ./examples/embed examples/places.geojson
package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log"
	"os"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/mvt"
	"github.com/paulmach/orb/maptile"

	"plat/features"
	"plat/ingest"
	"plat/tiles"
)

const collection = "places"

var montBlanc = orb.Point{6.865, 45.833}

func main() {
	if len(os.Args) != 2 {
		log.Fatal("give one file of places, such as examples/places.geojson")
	}
	if err := run(context.Background(), os.Args[1]); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context, path string) (err error) {
	// A real program would keep its data folder.
	dir, err := os.MkdirTemp("", "plat-embed")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()

	db, err := features.Open(dir, features.Options{})
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, db.Close()) }()

	if err := importFile(ctx, db, path); err != nil {
		return err
	}
	if err := addPlace(ctx, db, "Mont Blanc", montBlanc); err != nil {
		return err
	}
	if err := printNearest(ctx, db, montBlanc); err != nil {
		return err
	}
	return printTile(ctx, db, maptile.At(montBlanc, 7))
}

// importFile takes any format that an upload does.
func importFile(ctx context.Context, db *features.DB, path string) error {
	reader := ingest.Open(path, ingest.Options{})
	defer reader.Close()
	_, err := db.Import(ctx, collection, reader.Features(), features.ImportOptions{})
	return err
}

func addPlace(ctx context.Context, db *features.DB, name string, at orb.Point) error {
	geometry, err := features.FromOrb(at)
	if err != nil {
		return err
	}
	properties, err := json.Marshal(map[string]string{"name": name})
	if err != nil {
		return err
	}
	place := features.Feature{Geometry: geometry, Properties: properties}
	_, err = db.Put(ctx, collection, place, features.PutOptions{})
	return err
}

func printNearest(ctx context.Context, db *features.DB, to orb.Point) error {
	from, err := features.FromOrb(to)
	if err != nil {
		return err
	}
	// Every read goes through a snapshot, which later writes do not change.
	snapshot := db.Snapshot()
	defer snapshot.Close()
	places, err := snapshot.Collection(collection)
	if err != nil {
		return err
	}
	neighbours, err := places.Nearest(ctx, features.NearestQuery{From: from, K: 3})
	if err != nil {
		return err
	}
	for _, n := range neighbours {
		var place struct{ Name string }
		if err := json.Unmarshal(n.Record.Properties(), &place); err != nil {
			return err
		}
		centre := n.Record.Geometry().Orb().Bound().Center()
		fmt.Printf("%s, at %.2f, is %.0f km away\n", place.Name, centre, n.Metres/1000)
	}
	return nil
}

func printTile(ctx context.Context, db *features.DB, where maptile.Tile) error {
	// A real program would keep its service too, which caches tiles and follows the writes.
	service := tiles.New(db, tiles.Options{})
	defer service.Close()
	request := tiles.Request{Layers: tiles.Layers{Collections: []string{collection}}, Format: tiles.Vector}
	tile, _, err := service.Tile(ctx, request.At(where))
	if err != nil {
		return err
	}
	layers, err := mvt.Unmarshal(tile.Data)
	if err != nil {
		return err
	}
	for _, layer := range layers {
		fmt.Printf("tile %d/%d/%d has %d %s\n", where.Z, where.X, where.Y, len(layer.Features), layer.Name)
	}
	return nil
}
