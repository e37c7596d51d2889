package main

import (
	"fmt"
	"log"
	"math"

	"github.com/jackc/pgx/v5"
	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geojson"

	"plat/bench/versus/internal/must"
)

const (
	halfWidth  = 0.04 / 2
	halfHeight = 0.025 / 2

	inWindow = " FROM areas WHERE ST_Intersects(geom, ST_MakeEnvelope($1, $2, $3, $4, 4326))"
)

func windowAround(p orb.Point) []any {
	return []any{p[0] - halfWidth, p[1] - halfHeight, p[0] + halfWidth, p[1] + halfHeight}
}

// place, window and point give the arguments of the nth request.
func (c *contest) place(n int) *place { return &c.places[n%len(c.places)] }
func (c *contest) window(n int) []any { return windowAround(c.place(n).Point) }
func (c *contest) point(n int) []any  { return []any{c.place(n).X(), c.place(n).Y()} }

func bboxPaths(collection string, places []place) (paths []string) {
	for _, p := range places {
		bbox := fmt.Sprintf("%v,%v,%v,%v", windowAround(p.Point)...)
		paths = append(paths, "/collections/"+collection+"/items?limit=10000&bbox="+bbox)
	}
	return paths
}

func nearestPaths(collection string, places []place) (paths []string) {
	for _, p := range places {
		paths = append(paths, fmt.Sprintf("/collections/%s/nearest?k=10&point=%v,%v", collection, p.X(), p.Y()))
	}
	return paths
}

func (c *contest) bbox() { c.measureRate(c.bboxReads()) }

func (c *contest) bboxReads() reads {
	paths := bboxPaths("areas", c.places)
	inPostGIS := func() side {
		return side{
			connect: c.postgis.sessions("SELECT ST_AsGeoJSON(areas.*)"+inWindow, c.window),
			compare: func() { c.compareWindows(paths) },
		}
	}
	return reads{work: "`bbox`, 8 clients", paths: paths, inPostGIS: inPostGIS}
}

func (c *contest) compareWindows(paths []string) {
	const boxesSQL = "SELECT ST_XMin(geom), ST_YMin(geom), ST_XMax(geom), ST_YMax(geom)" + inWindow
	conn := c.postgis.connect()
	total := 0
	for i, path := range paths {
		// The two number features differently, so a feature is known by its box.
		surplus := map[orb.Bound]int{}
		for _, f := range must.Get(geojson.UnmarshalFeatureCollection(c.plat.get(path))).Features {
			surplus[f.Geometry.Bound()]++
			total++
		}
		var b orb.Bound
		rows := must.Get(conn.Query(c.ctx, boxesSQL, c.window(i)...))
		must.Get(pgx.ForEachRow(rows, []any{&b.Min[0], &b.Min[1], &b.Max[0], &b.Max[1]}, func() error {
			surplus[b]--
			return nil
		}))
		for b, n := range surplus {
			if n != 0 && !c.invalidAt(conn, b.Center()) {
				panic(fmt.Sprintf("%s: the answers differ in the feature at %v", path, b))
			}
		}
	}
	must.Succeed(conn.Close(c.ctx))
	log.Printf("bbox: %d answers agree, with %d features each on average", len(paths), total/len(paths))
}

// invalidAt reports whether an invalid polygon, whose answers GEOS leaves undefined, is within about a kilometre.
func (c *contest) invalidAt(conn *pgx.Conn, p orb.Point) (invalid bool) {
	const query = `SELECT EXISTS (
		SELECT FROM areas WHERE geom && ST_Expand(ST_Point($1, $2, 4326), 0.01) AND NOT ST_IsValid(geom, 0))`
	must.Succeed(conn.QueryRow(c.ctx, query, p[0], p[1]).Scan(&invalid))
	return invalid
}

func (c *contest) nearest() {
	paths := nearestPaths("areas", c.places)
	inPostGIS := func() side {
		c.postgis.exec(
			"CREATE TABLE globe AS SELECT *, geom::geography AS geog FROM areas",
			"CREATE INDEX globe_index ON globe USING gist (geog)")
		c.postgis.cluster("globe", "globe_index")
		from := " FROM (SELECT " + c.postgis.attributes("areas") + `, geom,
			geog <-> ST_Point($1, $2, 4326)::geography AS distance FROM globe ORDER BY distance LIMIT 10) AS f`
		return side{
			connect: c.postgis.sessions("SELECT ST_AsGeoJSON(f.*)"+from, c.point),
			compare: func() { c.compareDistances(paths, "SELECT distance"+from) },
		}
	}
	c.measureRate(reads{work: "10 nearest, 8 clients", paths: paths, inPostGIS: inPostGIS})
}

// compareDistances does not compare the features themselves, which may tie.
func (c *contest) compareDistances(paths []string, query string) {
	conn := c.postgis.connect()
	excused := 0
	for i, path := range paths {
		ours := c.plat.gist(path).Features
		rows := must.Get(conn.Query(c.ctx, query, c.point(i)...))
		theirs := must.Get(pgx.CollectRows(rows, pgx.RowTo[float64]))
		same := len(theirs) == len(ours)
		for k := 0; same && k < len(theirs); k++ {
			// PostGIS bends edges into great circles, which moves them a little.
			same = math.Abs(theirs[k]-ours[k].Distance) <= 1+theirs[k]/1000
		}
		if same {
			continue
		}
		if !c.invalidAt(conn, c.places[i].Point) {
			panic(fmt.Sprintf("%s: PostGIS has %v and Plat %v", path, theirs, ours))
		}
		excused++
	}
	must.Succeed(conn.Close(c.ctx))
	log.Printf("nearest: %d answers agree, and %d differ beside invalid polygons", len(paths)-excused, excused)
}
