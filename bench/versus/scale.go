package main

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"time"
)

const copies = 10

// scaled is what is measured at one size.
type scaled struct {
	load, bbox, nearest, join, firstJoin time.Duration
	loadMemory, queryMemory              int64
	pairs                                int
}

// scale compares Plat with itself, on one copy of areas and districts and on ten side by side.
func (c *contest) scale() {
	c.emptyPlat()
	exports := map[string][]byte{}
	for _, name := range dataSets[:2] {
		c.plat.load(name, c.files[name])
		exports[name] = c.plat.get("/collections/" + name + "/export?f=ndjson")
	}
	var width float64
	c.postgis.scan("SELECT ST_XMax(e) - ST_XMin(e) FROM (SELECT ST_Extent(geom) FROM areas) AS t (e)", &width)
	step := math.Ceil(width) + 1
	one, ten := c.measureCopies(exports, 1, step), c.measureCopies(exports, copies, step)
	// Shifting rounds the coordinates, which parts or joins a few features that only just touch.
	if math.Abs(float64(ten.pairs)/float64(one.pairs)/copies-1) > 0.01 {
		panic(fmt.Sprintf("one copy has %d pairs and ten have %d; the data may be too wide to shift", one.pairs, ten.pairs))
	}

	fmt.Println("\n| Plat alone | One copy | Ten copies | Ratio |\n| --- | --: | --: | --: |")
	times := func(work string, a, b time.Duration) {
		fmt.Printf("| %s | %s | %s | %.3g× |\n", work, duration(a), duration(b), float64(b)/float64(a))
	}
	memory := func(work string, a, b int64) {
		fmt.Printf("| %s | %s | %s | %.3g× |\n", work, megabytes(a), megabytes(b), float64(b)/float64(a))
	}
	times("Import `areas`", one.load, ten.load)
	times("`bbox`, one client", one.bbox, ten.bbox)
	times("10 nearest, one client", one.nearest, ten.nearest)
	times("Join count, `districts` × `areas`", one.join, ten.join)
	times("The same, first after a restart", one.firstJoin, ten.firstJoin)
	memory("Peak memory, importing", one.loadMemory, ten.loadMemory)
	memory("Peak memory, querying", one.queryMemory, ten.queryMemory)
}

func (c *contest) measureCopies(exports map[string][]byte, n int, step float64) (s scaled) {
	path := func(name string) string { return filepath.Join(c.scratch, name+"-copies.ndjson") }
	for name, text := range exports {
		writeCopies(path(name), text, n, step)
	}
	s.load = inTurn(rounds, func() (took time.Duration) {
		c.emptyPlat()
		s.loadMemory = max(s.loadMemory, c.plat.peakMemory(func() { took = timed(func() { c.plat.load("areas", path("areas")) }) }))
		return took
	})[0]
	c.plat.load("districts", path("districts"))
	c.plat.restart()

	places := slices.Clone(c.places)
	for i := range places {
		places[i].Point[0] += float64(i%n) * step
	}
	warm := func(paths ...string) time.Duration {
		connect := getSessions(c.plat.address, paths, "")
		latency(connect(), len(paths))
		return inTurn(5, func() time.Duration { return latency(connect(), len(paths)) })[0]
	}
	s.queryMemory = c.plat.peakMemory(func() {
		s.firstJoin = timed(func() { s.pairs = c.joinCount("districts", "areas") })
		s.join = warm(joinPath("districts", "areas"))
		s.bbox, s.nearest = warm(bboxPaths("areas", places)...), warm(nearestPaths("areas", places)...)
	})
	return s
}
