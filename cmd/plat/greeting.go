package main

import (
	"io"

	"plat/features"
)

// greet prints the server's URL and a few requests that work on its data.
func greet(out io.Writer, url string, db *features.DB) {
	snapshot := db.Snapshot()
	defer snapshot.Close()
	say(out, "\nPlat is serving %s\n\nTry:", url)
	if names := snapshot.Names(); len(names) > 0 {
		first, second := names[0], names[min(1, len(names)-1)]
		if c, err := snapshot.Collection(second); err == nil && c.Info().Extent != nil {
			e := c.Info().Extent
			lon, lat := (e.West+e.East)/2, (e.South+e.North)/2
			say(out, "  curl '%s/collections/%s/items?bbox=%.4f,%.4f,%.4f,%.4f&limit=2'", url, second, lon, lat, e.East, e.North)
			say(out, "  curl '%s/collections/%s/nearest?point=%.4f,%.4f&k=3'", url, second, lon, lat)
		}
		say(out, "  curl '%s/collections/%s/join/%s?output=count'", url, first, second)
		say(out, "  curl '%s/tiles/%s/tilejson.json'", url, first)
	}
	say(out, "  curl -T my.geojson '%s/collections/my/items'\n", url)
}
