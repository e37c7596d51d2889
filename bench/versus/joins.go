package main

import (
	"fmt"
	"log"
	"time"

	"plat/bench/versus/internal/client"
	"plat/bench/versus/internal/report"
)

func joinPath(left, right string) string {
	return "/collections/" + left + "/join/" + right + "?output=count"
}

func (p *plat) joinCount(left, right string) int { return p.gist(joinPath(left, right)).NumberMatched }

// inParallel makes the planner use its workers even on a small table.
var inParallel = []string{
	"SET parallel_setup_cost = 0",
	"SET parallel_tuple_cost = 0",
	"SET min_parallel_table_scan_size = 0",
	"SET min_parallel_index_scan_size = 0",
}

func noArguments(int) []any { return nil }

func (c *contest) joins() {
	c.join("districts", "areas")
	c.join("countries", "cities")
	c.join("rivers", "areas")
}

func (c *contest) join(left, right string) {
	query := fmt.Sprintf("SELECT count(*) FROM %s AS l JOIN %s AS r ON ST_Intersects(l.geom, r.geom)", left, right)
	r := reads{
		work:  fmt.Sprintf("Join count, `%s` × `%s`", left, right),
		paths: []string{joinPath(left, right)},
		inPostGIS: func() side {
			return side{
				connect: c.postgis.sessions(query, noArguments, inParallel...),
				compare: func() { c.compareJoin(left, right, query) },
			}
		},
	}
	theirs, _ := c.rivalSide(r)
	ours := client.Gets(c.plat.address, r.paths, "")
	first := c.firstAfterRestart(theirs.connect, ours)
	theirs.compare()

	const repeats = 3
	theirRepeats := repeats
	if c.postgis != nil {
		theirRepeats = 1 // Its joins are long enough as they are.
	}
	times := inTurn(c.rounds,
		func() time.Duration { return latency(theirs.connect(), theirRepeats) },
		func() time.Duration { return latency(ours(), repeats) })
	if c.postgis != nil {
		// PostGIS gets the better of its own plan and the forced parallel one.
		planned := c.postgis.sessions(query, noArguments)
		times[0] = min(times[0], latency(planned(), 1))
	}
	report.TimeRow(r.work, times, first)
}

// doubtfulPairsSQL counts the pairs that have an invalid polygon and whose boxes meet, and those that match.
const doubtfulPairsSQL = `SELECT count(*), count(*) FILTER (WHERE ST_Intersects(l, r)) FROM (
	SELECT l.fid, r.fid, l.geom, r.geom FROM %[1]s AS l JOIN %[2]s AS r ON l.geom && r.geom
	WHERE NOT ST_IsValid(l.geom, 0)
	UNION
	SELECT l.fid, r.fid, l.geom, r.geom FROM %[1]s AS l JOIN %[2]s AS r ON l.geom && r.geom
	WHERE NOT ST_IsValid(r.geom, 0)
) AS pairs (a, b, l, r)`

// compareJoin lets the counts differ only by pairs with an invalid polygon.
func (c *contest) compareJoin(left, right, query string) {
	var theirs, doubtful, doubtfulMatches int
	c.postgis.scan(query, &theirs)
	ours := c.plat.joinCount(left, right)
	if ours != theirs {
		c.postgis.scan(fmt.Sprintf(doubtfulPairsSQL, left, right), &doubtful, &doubtfulMatches)
	}
	counts := fmt.Sprintf("%s × %s: PostGIS counts %d pairs and Plat %d", left, right, theirs, ours)
	sure := theirs - doubtfulMatches
	if ours < sure || ours > sure+doubtful {
		panic(fmt.Sprintf("%s, and only %d pairs have an invalid polygon", counts, doubtful))
	}
	log.Print(counts)
}
