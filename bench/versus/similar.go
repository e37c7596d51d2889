package main

import (
	"cmp"
	"context"
	"fmt"
	"log"
	"math"
	"runtime"
	"slices"
	"time"

	"plat/bench/versus/internal/must"
	"plat/bench/versus/internal/report"
	"plat/index/similar"
)

// vectorIndex is one of Plat's indexes of a set, in this process.
type vectorIndex struct {
	*similar.Index[[]float32]
	ctx     context.Context
	queries []similar.Query[[]float32]
	build   time.Duration
}

func (c *contest) loadVectors(s *vectorSet, kind similar.Kind) *vectorIndex {
	items := make([]similar.Item[[]float32], len(s.vectors))
	for i, vector := range s.vectors {
		items[i] = similar.Item[[]float32]{ID: uint32(i), Object: float32s(vector)}
	}
	x := &vectorIndex{ctx: c.ctx}
	for _, row := range s.queries {
		x.queries = append(x.queries, similar.Query[[]float32]{Like: float32s(s.vectors[row]), K: neighbours})
	}
	x.build = timed(func() { x.Index = must.Get(similar.LoadVectors(c.ctx, kind, s.dimensions(), items)) })
	return x
}

// distances answers the first queries.
func (x *vectorIndex) distances(count int) [][]float64 {
	answers := make([][]float64, count)
	for i, q := range x.queries[:count] {
		matches, _, err := x.Search(x.ctx, q)
		must.Succeed(err)
		for _, m := range matches {
			answers[i] = append(answers[i], m.Distance)
		}
	}
	return answers
}

// leastTurn is how long a turn in process lasts at least: it repeats all the queries until then.
const leastTurn = 100 * time.Millisecond

// turn returns the mean time of a query.
func (x *vectorIndex) turn() time.Duration {
	started := time.Now()
	asked := 0
	for time.Since(started) < leastTurn {
		for _, q := range x.queries {
			_, _, err := x.Search(x.ctx, q)
			must.Succeed(err)
		}
		asked += len(x.queries)
	}
	return time.Since(started) / time.Duration(asked)
}

// sameDistances panics unless two sides' answers agree, to about the precision of a float32.
// It does not compare the neighbours themselves, which may tie.
func sameDistances(s *vectorSet, rival string, theirs, ours [][]float64) {
	near := func(a, b float64) bool { return math.Abs(a-b) <= 1e-5*(1+a) }
	if len(theirs) != len(ours) {
		panic(fmt.Sprintf("%s: %s gave %d answers and Plat %d", s.name, rival, len(theirs), len(ours)))
	}
	for i := range ours {
		if len(ours[i]) != neighbours || !slices.EqualFunc(theirs[i], ours[i], near) {
			panic(fmt.Sprintf("%s, row %d: %s has %v and Plat %v", s.name, s.queries[i], rival, theirs[i], ours[i]))
		}
	}
}

// asOneProgram gives this process a thread for each core, as a program that embeds Plat has.
func asOneProgram() (restore func()) {
	before := runtime.GOMAXPROCS(runtime.NumCPU())
	return func() { runtime.GOMAXPROCS(before) }
}

func microseconds(d time.Duration) string {
	if d >= 999*time.Microsecond {
		return report.Duration(d)
	}
	return fmt.Sprintf("%.3g µs", d.Seconds()*1e6)
}

// inProcessRounds is more than the servers get, as these turns are short.
const inProcessRounds = 5

// similarPeers holds auto against the better of faiss and SciPy.
func (c *contest) similarPeers() {
	restore := asOneProgram()
	defer restore()
	c.table("10 most alike, in process", "The better peer", "`auto`", "Ratio", "faiss", "cKDTree")
	c.eachVectorSet(func(s *vectorSet) {
		auto := c.loadVectors(s, similar.Auto)
		python := c.startPeers(s)
		defer python.stop()
		ours := auto.distances(len(s.queries))
		for _, name := range []string{"faiss", "cKDTree"} {
			tuned := python.tune(name)
			sameDistances(s, name, tuned.Distances, ours)
			log.Printf("%s: %d answers agree with %s", s.name, len(ours), tuned.Setup)
		}
		runtime.GC()
		times := inTurn(inProcessRounds, python.turn("faiss"), python.turn("cKDTree"), auto.turn)
		better := min(times[0], times[1])
		report.Row(s.title, microseconds(better), auto.labelled(times[2]), float64(better)/float64(times[2]),
			microseconds(times[0]), microseconds(times[1]))
	})
}

func (x *vectorIndex) labelled(d time.Duration) string {
	return fmt.Sprintf("%s, `%s`", microseconds(d), x.Kind())
}

// similarKinds holds auto against the best single kind.
func (c *contest) similarKinds() {
	restore := asOneProgram()
	defer restore()
	c.table("10 most alike, Plat alone", "The best kind", "`auto`", "Ratio", "Building `auto`")
	c.eachVectorSet(func(s *vectorSet) {
		auto := c.loadVectors(s, similar.Auto)
		finalists := c.quickestKinds(s, auto)
		turns := []func() time.Duration{auto.turn}
		for _, x := range finalists {
			turns = append(turns, x.turn)
		}
		runtime.GC()
		times := inTurn(inProcessRounds, turns...)
		least := slices.Min(times[1:])
		best := finalists[slices.Index(times[1:], least)]
		report.Row(s.title, best.labelled(least), auto.labelled(times[0]), float64(times[0])/float64(least),
			report.Duration(auto.build))
	})
}

// quickestKinds builds every kind, compares its answers with auto's, and keeps the few that a short heat favours.
func (c *contest) quickestKinds(s *vectorSet, auto *vectorIndex) (finalists []*vectorIndex) {
	const places = 3
	count := (len(s.queries) + 4) / 5
	autos := auto.distances(count)
	heat := map[similar.Kind]time.Duration{}
	for _, kind := range similar.Kinds() {
		if kind == similar.Auto {
			continue
		}
		x := c.loadVectors(s, kind)
		sameDistances(s, string(kind), x.distances(count), autos)
		runtime.GC()
		heat[kind] = timed(func() { x.distances(count) }) / time.Duration(count)
		log.Printf("%s: %s is built in %s, and answers in %s",
			s.name, kind, report.Duration(x.build), microseconds(heat[kind]))
		finalists = append(finalists, x)
		slices.SortFunc(finalists, func(a, b *vectorIndex) int { return cmp.Compare(heat[a.Kind()], heat[b.Kind()]) })
		finalists = finalists[:min(places, len(finalists))]
	}
	return finalists
}
