package main

import (
	"fmt"
	"log"
	"math"
	"path/filepath"
	"slices"
	"time"
)

const (
	copies = 10
	// latencyTurns is high because a turn takes half as long again if the client and the server land on different cores.
	latencyTurns = 21
)

// sized is a server with some copies of areas and districts, side by side.
type sized struct {
	*plat
	copies int
	// files has the path of each data set's copies, and places are spread over them all.
	files  map[string]string
	places []place

	firstJoin               time.Duration
	pairs                   int
	loadMemory, queryMemory int64
}

// scale compares Plat with itself, on one copy and on ten. The two servers take turns.
func (c *contest) scale() {
	if c.postgis == nil {
		log.Print("scale: left out of a run against the release")
		return
	}
	c.plat.empty()
	exports := map[string][]byte{}
	for _, name := range dataSets[:2] {
		c.plat.load(name, c.files[name])
		exports[name] = c.plat.get("/collections/" + name + "/export?f=ndjson")
	}
	var width float64
	c.postgis.scan("SELECT ST_XMax(e) - ST_XMin(e) FROM (SELECT ST_Extent(geom) FROM areas) AS t (e)", &width)
	second := newPlat(c.ctx, c.plat.binary, c.plat.dir+"-copies")
	defer second.stop()
	one := c.copy(c.plat, exports, 1, 0)
	ten := c.copy(second, exports, copies, math.Ceil(width)+1)

	fmt.Println("\n| Plat alone | One copy | Ten copies | Ratio |\n| --- | --: | --: | --: |")
	report := func(work string, times ...time.Duration) {
		ratio := float64(times[1]) / float64(times[0])
		fmt.Printf("| %s | %s | %s | %.3g× |\n", work, duration(times[0]), duration(times[1]), ratio)
	}
	report("Import `areas`", inTurn(5, one.timeImport, ten.timeImport)...)
	one.warmUp()
	ten.warmUp()
	// Shifting rounds the coordinates, which parts or joins a few features that only just touch.
	if math.Abs(float64(ten.pairs)/float64(one.pairs)/copies-1) > 0.01 {
		panic(fmt.Sprintf("one copy has %d pairs and ten have %d; the data may be too wide to shift", one.pairs, ten.pairs))
	}
	report("`bbox`, one client", inTurn(latencyTurns, one.latency(bboxPaths), ten.latency(bboxPaths))...)
	report("10 nearest, one client", inTurn(latencyTurns, one.latency(nearestPaths), ten.latency(nearestPaths))...)
	report("Join count, `districts` × `areas`", inTurn(5, one.timeJoin, ten.timeJoin)...)
	report("The same, first after a restart", one.firstJoin, ten.firstJoin)
	memory := func(work string, a, b int64) {
		fmt.Printf("| %s | %s | %s | %.3g× |\n", work, megabytes(a), megabytes(b), float64(b)/float64(a))
	}
	memory("Peak memory, importing", one.loadMemory, ten.loadMemory)
	memory("Peak memory, querying", one.queryMemory, ten.queryMemory)
}

// copy writes n copies of the exports, each step degrees east of the last.
func (c *contest) copy(server *plat, exports map[string][]byte, n int, step float64) *sized {
	s := &sized{plat: server, copies: n, files: map[string]string{}, places: slices.Clone(c.places)}
	for name, text := range exports {
		s.files[name] = filepath.Join(c.scratch, fmt.Sprintf("%s-%d.ndjson", name, n))
		writeCopies(s.files[name], text, n, step)
	}
	for i := range s.places {
		s.places[i].Point[0] += float64(i%n) * step
	}
	return s
}

func (s *sized) timeImport() (took time.Duration) {
	s.empty()
	peak := s.peakMemory(func() {
		took = timed(func() { s.load("areas", s.files["areas"]) })
	})
	s.loadMemory = max(s.loadMemory, peak)
	s.restart()
	time.Sleep(time.Second) // Its background work is not to fall in the other's turn.
	return took
}

// warmUp restarts the server with both collections, and makes each request once.
func (s *sized) warmUp() {
	s.load("districts", s.files["districts"])
	s.restart()
	s.query(func() {
		s.firstJoin = timed(func() { s.pairs = s.joinCount("districts", "areas") })
	})
	s.latency(bboxPaths)()
	s.latency(nearestPaths)()
}

func (s *sized) query(work func()) { s.queryMemory = max(s.queryMemory, s.peakMemory(work)) }

func (s *sized) latency(pathsTo func(string, []place) []string) func() time.Duration {
	connect := getSessions(s.address, pathsTo("areas", s.places), "")
	return func() (took time.Duration) {
		s.query(func() { took = latency(connect(), len(s.places)) })
		return took
	}
}

// timeJoin repeats the smaller join, so that both turns are about as long, and meet as much of the machine's noise.
func (s *sized) timeJoin() (took time.Duration) {
	repeats := copies / s.copies
	s.query(func() {
		for range repeats {
			took += timed(func() { s.joinCount("districts", "areas") })
		}
	})
	return took / time.Duration(repeats)
}
