package main

import (
	"fmt"
	"log"
	"math"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geojson"
	"github.com/paulmach/orb/planar"

	"plat/bench/versus/internal/client"
	"plat/bench/versus/internal/must"
	"plat/bench/versus/internal/report"
)

// analysis measures the long computations. PostGIS gets one turn with each of its plans, and the best counts.
func (c *contest) analysis() {
	c.dwithin()

	var xs, ys []float64
	for _, p := range c.places {
		xs = append(xs, p.X())
		ys = append(ys, p.Y())
	}
	b := orb.Point{median(xs), median(ys)}.Bound().Pad(c.region / 2)
	bbox := fmt.Sprintf("%v,%v,%v,%v", b.Left(), b.Bottom(), b.Right(), b.Top())
	// GEOS fails on invalid polygons, so PostGIS has the region's features picked and mended beforehand.
	for _, table := range []string{"areas", "districts"} {
		c.postgis.exec(
			fmt.Sprintf(`CREATE TABLE region_%[1]s AS SELECT %[2]s, ST_MakeValid(geom) AS geom FROM %[1]s
				WHERE ST_Intersects(geom, ST_MakeEnvelope(%[3]s, 4326))`, table, c.postgis.attributes(table), bbox),
			fmt.Sprintf("CREATE INDEX region_%[1]s_index ON region_%[1]s USING gist (geom)", table))
		c.postgis.cluster("region_"+table, "region_"+table+"_index")
	}

	c.measureShapes("Dissolve `areas` by `LAD11CD`", "/collections/areas/dissolve?by=LAD11CD&bbox="+bbox,
		"SELECT lad11cd, count(*), ST_Union(geom) AS geom FROM region_areas GROUP BY lad11cd")
	const pairs = `SELECT l.fid AS left_id, r.fid AS right_id, msoa11cd, msoa11nm, oa11cd, lad11cd, %s AS geom
		FROM region_districts AS l JOIN region_areas AS r ON ST_Intersects(l.geom, r.geom)`
	c.measureShapes("Overlay, `districts` × `areas`", "/collections/districts/join/areas?output=overlay&bbox="+bbox,
		fmt.Sprintf(pairs, "ST_Intersection(l.geom, r.geom)"),
		fmt.Sprintf(pairs, "CASE WHEN ST_Covers(l.geom, r.geom) THEN r.geom ELSE ST_Intersection(l.geom, r.geom) END"))
}

func (c *contest) dwithin() {
	const metres = 5000
	c.postgis.exec(
		"CREATE TABLE city_globe AS SELECT geom::geography AS geog FROM cities",
		"CREATE INDEX city_globe_index ON city_globe USING gist (geog)")
	c.postgis.cluster("city_globe", "city_globe_index")
	query := fmt.Sprintf(`SELECT count(*)::text FROM city_globe AS l
		JOIN city_globe AS r ON ST_DWithin(l.geog, r.geog, %d, use_spheroid => false)`, metres)
	path := fmt.Sprint(joinPath("cities", "cities"), "&predicate=dwithin&distance=", metres)

	rows, took := c.postgis.quickest(query)
	var theirs float64
	must.Get(fmt.Sscan(rows[0], &theirs))
	ours := float64(c.plat.gist(path).NumberMatched)
	// The two spheres differ by 3 cm in radius.
	mustBeNear("dwithin: pairs", theirs, ours, 1e-5)
	report.TimeRow("Join count, `cities` within 5 km of each other", []time.Duration{took, c.timeComputed(path)}, "")
}

// measureShapes prints a row of computed features. Each of the queries is a way to get them from PostGIS.
func (c *contest) measureShapes(work, path string, queries ...string) {
	for i, query := range queries {
		queries[i] = "SELECT ST_AsGeoJSON(f.*) FROM (" + query + ") AS f"
	}
	rows, took := c.postgis.quickest(queries...)
	var theirs []*geojson.Feature
	for _, text := range rows {
		theirs = append(theirs, must.Get(geojson.UnmarshalFeature([]byte(text))))
	}
	ours := must.Get(geojson.UnmarshalFeatureCollection(c.plat.get(path))).Features
	mustBeNear(work+": features", float64(len(theirs)), float64(len(ours)), 1e-3)
	mustBeNear(work+": square degrees", totalArea(theirs), totalArea(ours), 1e-5)
	report.TimeRow(fmt.Sprintf("%s, %v° square", work, c.region), []time.Duration{took, c.timeComputed(path)}, "")
}

func (c *contest) timeComputed(path string) time.Duration {
	return latency(client.Gets(c.plat.address, []string{path}, "")(), c.rounds)
}

// quickest runs the first query as planned, and each in parallel. It returns the rows and time of the best.
func (p *postgis) quickest(queries ...string) (best []string, least time.Duration) {
	conn := p.connect()
	defer func() { _ = conn.Close(p.ctx) }()
	try := func(query string) {
		var rows []string
		took := timed(func() {
			rows = must.Get(pgx.CollectRows(must.Get(conn.Query(p.ctx, query)), pgx.RowTo[string]))
		})
		if least == 0 || took < least {
			best = rows
			least = took
		}
	}
	try(queries[0])
	for _, setting := range inParallel {
		must.Get(conn.Exec(p.ctx, setting))
	}
	must.Succeed(conn.DeallocateAll(p.ctx)) // Or the first would keep its plan.
	for _, query := range queries {
		try(query)
	}
	return best, least
}

func totalArea(features []*geojson.Feature) (area float64) {
	for _, f := range features {
		area += math.Abs(planar.Area(f.Geometry))
	}
	return area
}

// mustBeNear panics unless two figures are above zero, and within a share of each other.
func mustBeNear(what string, theirs, ours, share float64) {
	figures := fmt.Sprintf("%s: PostGIS has %.9g and Plat %.9g", what, theirs, ours)
	if theirs == 0 || math.Abs(theirs-ours) > theirs*share {
		panic(figures)
	}
	log.Print(figures)
}
