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
	importInto := func(s server) func() time.Duration {
		return func() time.Duration {
			s.empty()
			if c.postgis != nil {
				c.postgis.exec("CHECKPOINT") // Or its writing would fall within the measurement.
			}
			return timed(func() { s.load("areas", c.files["areas"]) })
		}
	}
	if c.postgis != nil {
		c.postgis.exec("CREATE EXTENSION postgis")
	}
	timeRow("Import `areas`", inTurn(times, importInto(c.rival), importInto(c.plat)), "")

	c.rival.tune("areas")
	theirs, ours := c.rival.diskBytes(), c.plat.diskBytes()
	row("Disk for `areas`", megabytes(theirs), megabytes(ours), float64(theirs)/float64(ours), "")
	c.places = choosePlaces(c.plat.get("/collections/areas/export?f=ndjson"))
}

func (c *contest) restart() {
	untilAnswered := func(s server, connect connector) func() time.Duration {
		return func() time.Duration {
			s.stop()
			return timed(func() {
				s.start()
				latency(connect(), 1)
			})
		}
	}
	bbox := c.bboxReads()
	theirs, _ := c.rivalSide(bbox)
	ours := getSessions(c.plat.address, bbox.paths, "")
	times := inTurn(5, untilAnswered(c.rival, theirs.connect), untilAnswered(c.plat, ours))
	timeRow("Restart to the first `bbox` answer", times, "")
}

// edits is a row of writes. request and arguments give the nth, for Plat and for PostGIS's statement.
type edits struct {
	work      string
	request   func(n int) []byte
	statement string
	arguments func(n int) []any
}

// writes sends the nth place's feature with a new property: in its own place, and then as a new feature.
func (c *contest) writes() {
	feature := func(n int) []byte {
		return fmt.Appendf(nil, `{"type":"Feature","properties":{"edit":%d},"geometry":%s}`, n, c.place(n).geometry)
	}
	var fids []int
	if c.postgis != nil {
		c.postgis.exec("ALTER TABLE areas ADD COLUMN edit bigint")
		fids = c.placeRows()
	}
	c.measureEdits(edits{
		work: "Durable replaces of one feature, 8 clients",
		request: func(n int) []byte {
			id := strings.Trim(string(c.place(n).id), `"`)
			return encodeRequest(http.MethodPut, "/collections/areas/items/"+url.PathEscape(id), feature(n))
		},
		statement: "UPDATE areas SET edit = $1, geom = ST_GeomFromGeoJSON($2::text) WHERE fid = $3",
		arguments: func(n int) []any { return []any{n, string(c.place(n).geometry), fids[n%len(fids)]} },
	})
	c.measureEdits(edits{
		work: "Durable inserts of one feature, 8 clients",
		request: func(n int) []byte {
			return encodeRequest(http.MethodPost, "/collections/areas/items", feature(n))
		},
		statement: "INSERT INTO areas (edit, geom) VALUES ($1, ST_GeomFromGeoJSON($2::text))",
		arguments: func(n int) []any { return []any{n, string(c.place(n).geometry)} },
	})
}

// placeRows finds each place's own row in PostGIS, so that a replace changes the same feature on both sides.
func (c *contest) placeRows() []int {
	const query = "SELECT fid FROM areas WHERE geom ~= ST_GeomFromGeoJSON($1::text)"
	conn := c.postgis.connect()
	fids := make([]int, len(c.places))
	for i, p := range c.places {
		check(conn.QueryRow(c.ctx, query, string(p.geometry)).Scan(&fids[i]))
	}
	check(conn.Close(c.ctx))
	return fids
}

func (c *contest) measureEdits(e edits) {
	const rounds = 3 // A turn is long.
	var theirs connector
	if c.release != nil {
		theirs = httpSessions(c.release.address, e.request, "")
	} else {
		theirs = c.postgis.sessions(e.statement, e.arguments)
	}
	ours := httpSessions(c.plat.address, e.request, "")
	first := c.firstAfterRestart(theirs, ours)
	rateRow(e.work, inTurn(rounds, c.sustained(theirs), c.sustained(ours)), first)
}

// sustained is a longer throughput. The pause afterwards keeps one side's background work out of the other's time.
func (c *contest) sustained(connect connector) func() float64 {
	longer := *c
	longer.burst *= 3
	measure := longer.throughput(connect)
	return func() float64 {
		rate := measure()
		time.Sleep(2 * c.burst)
		return rate
	}
}
