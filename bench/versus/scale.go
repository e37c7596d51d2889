package main

import (
	"bufio"
	"encoding/json"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"time"

	"plat/bench/versus/internal/client"
	"plat/bench/versus/internal/dataset"
	"plat/bench/versus/internal/must"
	"plat/bench/versus/internal/report"
)

// latencyTurns is high because a turn takes half as long again if the client and the server land on different cores.
const latencyTurns = 21

// sized is a server with some copies of areas and districts, side by side.
type sized struct {
	*plat
	// files has the path of each data set's copies, and places are spread over them all.
	files  map[string]string
	places []place

	pairs                   int
	loadMemory, queryMemory int64
}

// scale compares Plat with itself, on one copy and on many. The two servers take turns.
func (c *contest) scale() {
	c.dismiss()
	first := c.newPlat(c.platProgram)
	defer first.remove()
	second := c.newPlat(c.platProgram)
	defer second.remove()
	exports := map[string][]byte{}
	for _, name := range dataSets[:2] {
		first.load(name, c.file(name))
		exports[name] = first.export(name)
	}
	c.needPlaces(first)
	one := c.copy(first, exports, 1, 0)
	many := c.copy(second, exports, c.copies, math.Ceil(first.width("areas"))+1)

	c.table("Plat alone", "One copy", fmt.Sprint(c.copies, " copies"), "Ratio")
	report.CostRow("Import `areas`", inTurn(c.rounds, one.timeImport, many.timeImport)...)
	one.warmUp()
	many.warmUp()
	// Shifting rounds the coordinates, which parts or joins a few features that only just touch.
	if math.Abs(float64(many.pairs)/float64(one.pairs*c.copies)-1) > 0.01 {
		panic(fmt.Sprintf("one copy has %d pairs and all have %d; the data may be too wide to shift", one.pairs,
			many.pairs))
	}
	report.CostRow("`bbox`, one client", inTurn(latencyTurns, one.latency(bboxPaths), many.latency(bboxPaths))...)
	report.CostRow("10 nearest, one client",
		inTurn(latencyTurns, one.latency(nearestPaths), many.latency(nearestPaths))...)
	warm := inTurn(c.rounds, one.timeJoins(c.copies), many.timeJoins(1))
	report.CostRow("Join count, `districts` × `areas`", warm...)
	cold := inTurn(c.rounds, one.timeFirstJoin, many.timeFirstJoin)
	report.CostRow("The same, first after a restart", cold...)
	report.SizeCostRow("Peak memory, importing", one.loadMemory, many.loadMemory)
	report.SizeCostRow("Peak memory, querying", one.queryMemory, many.queryMemory)

	c.table("Plat alone", "Warm", "First after a restart", "Ratio")
	report.CostRow(fmt.Sprintf("Join count, %d copies", c.copies), warm[1], cold[1])
}

// width is that of a collection's extent, in degrees.
func (p *plat) width(collection string) float64 {
	var described struct {
		Extent struct{ Spatial struct{ BBox [][4]float64 } }
	}
	must.Succeed(json.Unmarshal(p.get("/collections/"+collection), &described))
	box := described.Extent.Spatial.BBox[0]
	return box[2] - box[0]
}

// copy writes n copies of the exports, each step degrees east of the last.
func (c *contest) copy(server *plat, exports map[string][]byte, n int, step float64) *sized {
	s := &sized{plat: server, files: map[string]string{}, places: slices.Clone(c.places)}
	for name, text := range exports {
		s.files[name] = filepath.Join(c.scratch, fmt.Sprintf("%s-%d.ndjson", name, n))
		dataset.WriteFile(s.files[name], func(out *bufio.Writer) { dataset.WriteCopies(out, text, n, step) })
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
	s.timeJoins(1)()
	s.latency(bboxPaths)()
	s.latency(nearestPaths)()
}

func (s *sized) query(work func()) { s.queryMemory = max(s.queryMemory, s.peakMemory(work)) }

func (s *sized) latency(pathsTo func(string, []place) []string) func() time.Duration {
	connect := client.Gets(s.address, pathsTo("areas", s.places), "")
	return func() (took time.Duration) {
		s.query(func() { took = latency(connect(), len(s.places)) })
		return took
	}
}

// timeJoins repeats the smaller join, so that both turns are about as long, and meet as much of the machine's noise.
func (s *sized) timeJoins(repeats int) func() time.Duration {
	return func() (took time.Duration) {
		s.query(func() {
			for range repeats {
				took += timed(func() { s.pairs = s.joinCount("districts", "areas") })
			}
		})
		return took / time.Duration(repeats)
	}
}

func (s *sized) timeFirstJoin() time.Duration {
	s.restart()
	return s.timeJoins(1)()
}
