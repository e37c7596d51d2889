package main

import (
	"encoding/json"
	"fmt"
	"log"
	"math"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geojson"
)

const (
	halfWidth, halfHeight = 0.04 / 2, 0.025 / 2

	inWindow = " FROM areas WHERE ST_Intersects(geom, ST_MakeEnvelope($1, $2, $3, $4, 4326))"
	bboxSQL  = "SELECT ST_AsGeoJSON(areas.*)" + inWindow
)

func windowAround(p orb.Point) []any {
	return []any{p[0] - halfWidth, p[1] - halfHeight, p[0] + halfWidth, p[1] + halfHeight}
}

func (c *contest) window(n int) []any { return windowAround(c.places[n%len(c.places)].Point) }

func bboxPaths(collection string, places []place) (paths []string) {
	for _, p := range places {
		paths = append(paths, "/collections/"+collection+fmt.Sprintf("/items?limit=10000&bbox=%v,%v,%v,%v", windowAround(p.Point)...))
	}
	return paths
}

func nearestPaths(collection string, places []place) (paths []string) {
	for _, p := range places {
		paths = append(paths, fmt.Sprintf("/collections/%s/nearest?k=10&point=%v,%v", collection, p.Point[0], p.Point[1]))
	}
	return paths
}

func (c *contest) bbox() {
	paths := bboxPaths("areas", c.places)
	postgis, plat := c.postgis.sessions(bboxSQL, c.window), getSessions(c.plat.address, paths, "")
	first := c.firstAfterRestart(postgis, plat)

	conn, total := c.postgis.connect(), 0
	for i, path := range paths {
		// The two number features differently, so a feature is known by its box.
		surplus := map[orb.Bound]int{}
		for _, f := range must(geojson.UnmarshalFeatureCollection(c.plat.get(path))).Features {
			surplus[f.Geometry.Bound()]++
			total++
		}
		var b orb.Bound
		must(pgx.ForEachRow(must(conn.Query(c.ctx, "SELECT ST_XMin(geom), ST_YMin(geom), ST_XMax(geom), ST_YMax(geom)"+inWindow, c.window(i)...)),
			[]any{&b.Min[0], &b.Min[1], &b.Max[0], &b.Max[1]}, func() error { surplus[b]--; return nil }))
		for b, n := range surplus {
			if n != 0 && !c.invalidAt(conn, b.Center()) {
				panic(fmt.Sprintf("%s: the answers differ in the feature at %v", path, b))
			}
		}
	}
	check(conn.Close(c.ctx))
	log.Printf("bbox: %d answers agree, with %d features each on average", len(paths), total/len(paths))
	rateRow("`bbox`, 8 clients", inTurn(rounds, c.throughput(postgis), c.throughput(plat)), first)
}

// invalidAt reports whether an invalid polygon, whose answers GEOS leaves undefined, is within about a kilometre.
func (c *contest) invalidAt(conn *pgx.Conn, p orb.Point) (invalid bool) {
	const query = "SELECT EXISTS (SELECT FROM areas WHERE geom && ST_Expand(ST_Point($1, $2, 4326), 0.01) AND NOT ST_IsValid(geom, 0))"
	check(conn.QueryRow(c.ctx, query, p[0], p[1]).Scan(&invalid))
	return invalid
}

func (c *contest) nearest() {
	c.postgis.exec("CREATE TABLE globe AS SELECT *, geom::geography AS geog FROM areas", "CREATE INDEX globe_index ON globe USING gist (geog)")
	c.postgis.tune("globe", "globe_index")
	found := " FROM (SELECT " + c.postgis.attributes("areas") + ", geom, geog <-> ST_Point($1, $2, 4326)::geography AS distance FROM globe ORDER BY distance LIMIT 10) AS f"
	point := func(n int) []any { p := c.places[n%len(c.places)]; return []any{p.Point[0], p.Point[1]} }
	paths := nearestPaths("areas", c.places)
	postgis, plat := c.postgis.sessions("SELECT ST_AsGeoJSON(f.*)"+found, point), getSessions(c.plat.address, paths, "")
	first := c.firstAfterRestart(postgis, plat)

	conn, excused := c.postgis.connect(), 0
	for i, path := range paths {
		var ours struct{ Features []struct{ Distance float64 } }
		check(json.Unmarshal(c.plat.get(path), &ours))
		// Comparing distances allows for ties. PostGIS bends edges into great circles, which moves them a little.
		theirs := must(pgx.CollectRows(must(conn.Query(c.ctx, "SELECT distance"+found, point(i)...)), pgx.RowTo[float64]))
		same := len(theirs) == len(ours.Features)
		for k := 0; same && k < len(theirs); k++ {
			same = math.Abs(theirs[k]-ours.Features[k].Distance) <= 1+theirs[k]/1000
		}
		if !same && !c.invalidAt(conn, c.places[i].Point) {
			panic(fmt.Sprintf("%s: PostGIS has %v and Plat %v", path, theirs, ours))
		} else if !same {
			excused++
		}
	}
	check(conn.Close(c.ctx))
	log.Printf("nearest: %d answers agree, and %d differ beside invalid polygons", len(paths)-excused, excused)
	rateRow("10 nearest, 8 clients", inTurn(rounds, c.throughput(postgis), c.throughput(plat)), first)
}

func joinPath(left, right string) string {
	return "/collections/" + left + "/join/" + right + "?output=count"
}

func (p *plat) joinCount(left, right string) int {
	var answer struct{ NumberMatched int }
	check(json.Unmarshal(p.get(joinPath(left, right)), &answer))
	return answer.NumberMatched
}

// inParallel makes the planner use its workers even on a small table.
var inParallel = []string{"SET parallel_setup_cost = 0", "SET parallel_tuple_cost = 0", "SET min_parallel_table_scan_size = 0", "SET min_parallel_index_scan_size = 0"}

func (c *contest) joins() {
	for _, name := range dataSets[1:] {
		c.postgis.load(name, c.files[name])
		c.postgis.tune(name, name+"_geom_geom_idx")
		c.plat.load(name, c.files[name])
	}
	for _, pair := range [][2]string{{"districts", "areas"}, {"countries", "cities"}, {"rivers", "areas"}} {
		query := fmt.Sprintf("SELECT count(*) FROM %s AS l JOIN %s AS r ON ST_Intersects(l.geom, r.geom)", pair[0], pair[1])
		none := func(int) []any { return nil }
		postgis, plat := c.postgis.sessions(query, none, inParallel...), getSessions(c.plat.address, []string{joinPath(pair[0], pair[1])}, "")
		first := c.firstAfterRestart(postgis, plat)
		c.compareJoin(pair, query)
		// PostGIS gets the better of its own plan and the forced parallel one.
		planned := c.postgis.sessions(query, none)
		times := inTurn(5, func() time.Duration { return latency(postgis(), 1) }, func() time.Duration { return latency(plat(), 3) })
		times[0] = min(times[0], latency(planned(), 1))
		timeRow(fmt.Sprintf("Join count, `%s` × `%s`", pair[0], pair[1]), times, first)
	}
}

// compareJoin lets the counts differ only by pairs with an invalid polygon.
func (c *contest) compareJoin(pair [2]string, query string) {
	var theirs, doubtful, doubtfulMatches int
	c.postgis.scan(query, &theirs)
	ours := c.plat.joinCount(pair[0], pair[1])
	if ours != theirs {
		c.postgis.scan(fmt.Sprintf(`SELECT count(*), count(*) FILTER (WHERE ST_Intersects(l, r)) FROM (
			SELECT l.fid, r.fid, l.geom, r.geom FROM %[1]s AS l JOIN %[2]s AS r ON l.geom && r.geom WHERE NOT ST_IsValid(l.geom, 0) UNION
			SELECT l.fid, r.fid, l.geom, r.geom FROM %[1]s AS l JOIN %[2]s AS r ON l.geom && r.geom WHERE NOT ST_IsValid(r.geom, 0)
		) AS pairs (a, b, l, r)`, pair[0], pair[1]), &doubtful, &doubtfulMatches)
	}
	if sure := theirs - doubtfulMatches; ours < sure || ours > sure+doubtful {
		panic(fmt.Sprintf("%v: PostGIS counts %d and Plat %d, and only %d pairs have an invalid polygon", pair, theirs, ours, doubtful))
	}
	log.Printf("%s × %s: PostGIS counts %d pairs and Plat %d", pair[0], pair[1], theirs, ours)
}
