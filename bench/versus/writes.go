package main

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"time"

	"plat/bench/versus/internal/client"
	"plat/bench/versus/internal/must"
	"plat/bench/versus/internal/report"
)

// edits is a row of writes. request and arguments give the nth, for Plat and for PostGIS's statement.
type edits struct {
	work      string
	request   func(n int) []byte
	statement string
	arguments func(n int) []any
	// ready, unless nil, runs between the restart and the turns.
	ready func()
}

func featurePath(collection string, id json.RawMessage) string {
	return "/collections/" + collection + "/items/" + url.PathEscape(strings.Trim(string(id), `"`))
}

// replaces and inserts give requests that send the nth place's feature, with other properties.
func (c *contest) replaces(properties func(n int) string) func(n int) []byte {
	return func(n int) []byte {
		return client.EncodeRequest(http.MethodPut, featurePath("areas", c.place(n).id),
			c.place(n).feature(properties(n)))
	}
}

func (c *contest) inserts(properties func(n int) string) func(n int) []byte {
	return func(n int) []byte {
		return client.EncodeRequest(http.MethodPost, "/collections/areas/items", c.place(n).feature(properties(n)))
	}
}

func (p *place) feature(properties string) []byte {
	return fmt.Appendf(nil, `{"type":"Feature","properties":%s,"geometry":%s}`, properties, p.geometry)
}

func editNumber(n int) string { return fmt.Sprintf(`{"edit":%d}`, n) }

// writes sends the nth place's feature with a new property: in its own place, and then as a new feature.
func (c *contest) writes() {
	var fids []int
	if c.postgis != nil {
		fids = c.prepareEdits()
	}
	c.measureEdits(c.replaceEdits(fids))
	c.measureEdits(edits{
		work:      "Durable inserts of one feature, 8 clients",
		request:   c.inserts(editNumber),
		statement: "INSERT INTO areas (edit, geom) VALUES ($1, ST_GeomFromGeoJSON($2::text))",
		arguments: func(n int) []any { return []any{n, string(c.place(n).geometry)} },
	})
}

func (c *contest) replaceEdits(fids []int) edits {
	return edits{
		work:      "Durable replaces of one feature, 8 clients",
		request:   c.replaces(editNumber),
		statement: "UPDATE areas SET edit = $1, geom = ST_GeomFromGeoJSON($2::text) WHERE fid = $3",
		arguments: func(n int) []any { return []any{n, string(c.place(n).geometry), fids[n%len(fids)]} },
	}
}

var indexedProperties = []string{"edit", "OA11CD", "LAD11CD"}

// indexedValues gives each write of a feature three values that its last one did not have:
// a rising number, a code from anywhere among the others, and one of a few hundred.
func indexedValues(n int) []any {
	return []any{n, fmt.Sprintf("E00%06d", nthPoint(n).value), fmt.Sprintf("E06%06d", n%347)}
}

// indexedWrites is as writes, with an index on each of three properties.
func (c *contest) indexedWrites() {
	properties := func(n int) string {
		return fmt.Sprintf(`{"edit":%d,"OA11CD":%q,"LAD11CD":%q}`, indexedValues(n)...)
	}
	fids := c.prepareEdits()
	for _, name := range indexedProperties {
		c.postgis.exec("CREATE INDEX ON areas (" + name + ")")
	}
	c.postgis.exec("VACUUM ANALYZE areas", "CHECKPOINT")
	latency(client.Sessions(c.plat.address, c.replaces(properties), "")(), 1) // Now it has all three properties.
	settings := `{"indexedProperties":["` + strings.Join(indexedProperties, `","`) + `"]}`
	c.plat.call(http.MethodPatch, "/collections/areas", strings.NewReader(settings))

	rows := []edits{{
		work:    "Durable replaces, three property indexes",
		request: c.replaces(properties),
		statement: `UPDATE areas SET edit = $1, oa11cd = $2, lad11cd = $3, geom = ST_GeomFromGeoJSON($4::text)
			WHERE fid = $5`,
		arguments: func(n int) []any {
			return append(indexedValues(n), string(c.place(n).geometry), fids[n%len(fids)])
		},
	}, {
		work:      "Durable inserts, three property indexes",
		request:   c.inserts(properties),
		statement: "INSERT INTO areas (edit, oa11cd, lad11cd, geom) VALUES ($1, $2, $3, ST_GeomFromGeoJSON($4::text))",
		arguments: func(n int) []any { return append(indexedValues(n), string(c.place(n).geometry)) },
	}}
	for i, e := range rows {
		e.ready = func() { c.findEdit(0) } // Plat may still be building its indexes.
		c.measureEdits(e)
		c.compareEdit(e, 1e9+i)
	}
}

// findEdit returns how many features on each side have the values of the nth write. It asks each of Plat's indexes.
func (c *contest) findEdit(n int) (theirs, ours int) {
	var conditions []string
	for i, value := range indexedValues(n) {
		literal := fmt.Sprint(value)
		if text, ok := value.(string); ok {
			literal = quoted(text)
		}
		conditions = append(conditions, indexedProperties[i]+" = "+literal)
		c.plat.get("/collections/areas/items?limit=1&" + filter(conditions[i]))
	}
	all := strings.Join(conditions, " AND ")
	c.postgis.scan("SELECT count(*) FROM areas WHERE "+all, &theirs)
	return theirs, c.plat.gist("/collections/areas/items?" + filter(all)).NumberMatched
}

// compareEdit makes the nth write, which no turn has made, on both sides, and looks for it.
func (c *contest) compareEdit(e edits, n int) {
	for _, connect := range []client.Connector{c.postgis.sessions(e.statement, e.arguments), c.ourEdits(e)} {
		s := connect()
		must.Succeed(s.Do(n))
		s.Close()
	}
	if theirs, ours := c.findEdit(n); theirs != 1 || ours != 1 {
		panic(fmt.Sprintf("%s: PostGIS finds a write %d times and Plat %d", e.work, theirs, ours))
	}
}

// prepareEdits finds each place's own row in PostGIS, so that a replace changes the same feature on both sides.
func (c *contest) prepareEdits() (fids []int) {
	c.postgis.exec("ALTER TABLE areas ADD COLUMN IF NOT EXISTS edit bigint")
	// Inserted copies have later fids. The sum keeps the planner off the primary key.
	const query = "SELECT min(fid + 0) FROM areas WHERE geom ~= ST_GeomFromGeoJSON($1::text)"
	conn := c.postgis.connect()
	fids = make([]int, len(c.places))
	for i, p := range c.places {
		must.Succeed(conn.QueryRow(c.ctx, query, string(p.geometry)).Scan(&fids[i]))
	}
	must.Succeed(conn.Close(c.ctx))
	return fids
}

func (c *contest) ourEdits(e edits) client.Connector {
	return client.Sessions(c.plat.address, e.request, "")
}

func (c *contest) measureEdits(e edits) {
	const rounds = 3 // A turn is long.
	var theirs client.Connector
	if c.release != nil {
		theirs = client.Sessions(c.release.address, e.request, "")
	} else {
		theirs = c.postgis.sessions(e.statement, e.arguments)
	}
	ours := c.ourEdits(e)
	first := c.firstAfterRestart(theirs, ours)
	if e.ready != nil {
		e.ready()
	}
	rates := inTurn(rounds, c.sustained(theirs, c.release != nil), c.sustained(ours, true))
	report.RateRow(e.work, rates, first)
}

// sustained is a longer throughput. Plat makes a checkpoint when writes pause, which is not to fall in the other's turn.
func (c *contest) sustained(connect client.Connector, isPlat bool) func() float64 {
	longer := *c
	longer.burst *= 3
	measure := longer.throughput(connect)
	return func() float64 {
		rate := measure()
		if isPlat {
			time.Sleep(3 * c.burst)
		}
		return rate
	}
}
