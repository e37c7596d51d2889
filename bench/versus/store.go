package main

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"time"
)

// load measures the import and the disk, and leaves areas in both servers.
func (c *contest) load(times int) {
	c.postgis.exec("CREATE EXTENSION postgis")
	timeRow("Import `areas`", inTurn(times, func() time.Duration {
		c.postgis.exec("DROP TABLE IF EXISTS areas", "CHECKPOINT")
		return timed(func() { c.postgis.load("areas", c.files["areas"]) })
	}, func() time.Duration {
		c.postgis.exec("CHECKPOINT")
		c.plat.empty()
		return timed(func() { c.plat.load("areas", c.files["areas"]) })
	}), "")

	c.postgis.tune("areas", "areas_geom_geom_idx")
	var theirs int64
	c.postgis.scan("SELECT pg_total_relation_size('areas')", &theirs)
	ours := c.plat.diskBytes()
	row("Disk for `areas`", megabytes(theirs), megabytes(ours), float64(theirs)/float64(ours), "")
	c.places = choosePlaces(c.plat.get("/collections/areas/export?f=ndjson"))
}

func (c *contest) restart() {
	plat, postgis := getSessions(c.plat.address, bboxPaths("areas", c.places), ""), c.postgis.sessions(bboxSQL, c.window)
	timeRow("Restart to the first `bbox` answer", inTurn(5, func() time.Duration {
		c.postgis.stop()
		return timed(func() { c.postgis.start(); latency(postgis(), 1) })
	}, func() time.Duration {
		c.plat.stop()
		return timed(func() { c.plat.start(); latency(plat(), 1) })
	}), "")
}

// writes sends the nth place's feature with a new property: in its own place, and then as a new feature.
func (c *contest) writes() {
	at := func(n int) *place { return &c.places[n%len(c.places)] }
	feature := func(n int) []byte {
		return fmt.Appendf(nil, `{"type":"Feature","properties":{"edit":%d},"geometry":%s}`, n, at(n).geometry)
	}
	c.postgis.exec("ALTER TABLE areas ADD COLUMN edit bigint")
	// Each place's own row, so that a replace changes the same feature on both sides.
	rows, conn := make([]int, len(c.places)), c.postgis.connect()
	for i := range rows {
		check(conn.QueryRow(c.ctx, "SELECT fid FROM areas WHERE geom ~= ST_GeomFromGeoJSON($1::text)", string(at(i).geometry)).Scan(&rows[i]))
	}
	check(conn.Close(c.ctx))

	for _, kind := range []struct {
		name, statement string
		arguments       func(n int) []any
		request         func(n int) []byte
	}{{
		"Durable replaces of one feature, 8 clients", "UPDATE areas SET edit = $1, geom = ST_GeomFromGeoJSON($2::text) WHERE fid = $3",
		func(n int) []any { return []any{n, string(at(n).geometry), rows[n%len(rows)]} },
		func(n int) []byte {
			return encodeRequest(http.MethodPut, "/collections/areas/items/"+url.PathEscape(strings.Trim(string(at(n).id), `"`)), feature(n))
		},
	}, {
		"Durable inserts of one feature, 8 clients", "INSERT INTO areas (edit, geom) VALUES ($1, ST_GeomFromGeoJSON($2::text))",
		func(n int) []any { return []any{n, string(at(n).geometry)} },
		func(n int) []byte { return encodeRequest(http.MethodPost, "/collections/areas/items", feature(n)) },
	}} {
		postgis, plat := c.postgis.sessions(kind.statement, kind.arguments), httpSessions(c.plat.address, kind.request, "")
		first := c.firstAfterRestart(postgis, plat)
		rateRow(kind.name, inTurn(rounds, c.sustained(postgis), c.sustained(plat)), first)
	}
}

// sustained is a longer throughput. The pause afterwards keeps one side's background work out of the other's time.
func (c *contest) sustained(connect func() session) func() float64 {
	longer := *c
	longer.burst *= 3
	measure := longer.throughput(connect)
	return func() float64 {
		defer time.Sleep(2 * c.burst)
		return measure()
	}
}
