package main

import (
	"context"
	"encoding/json"
	"fmt"
	"log"
	"reflect"
	"time"
)

// server is what the rows need of either side.
type server interface {
	start()
	stop()
	// empty takes away areas, so that it can be loaded again.
	empty()
	load(collection, path string)
	// tune does what an administrator would after a load. It is not timed.
	tune(collection string)
	// diskBytes is the size of areas, while no other collection is loaded.
	diskBytes() int64
}

// contest is the state that the rows share.
type contest struct {
	ctx     context.Context
	scratch string
	// files has the path of each data set.
	files  map[string]string
	places []place
	// burst is how long one measurement of throughput lasts.
	burst time.Duration
	// rounds is how many turns each side has at the import and at a row of reads.
	rounds int

	plat *plat
	// rival is one of postgis and release, and the other is nil.
	rival     server
	rivalName string
	postgis   *postgis
	release   *plat
}

// startRival starts the Plat program that release names or, if it is empty, PostGIS.
func (c *contest) startRival(release string) {
	if release == "" {
		c.postgis = newPostGIS(c.ctx, c.scratch)
		c.rival = c.postgis
		c.rivalName = "PostGIS"
		c.rounds = 3
		return
	}
	c.release = newPlat(c.ctx, release, c.scratch+"/release")
	c.rival = c.release
	c.rivalName = "Release"
	c.rounds = 5 // Two versions of Plat differ by less, so noise matters more.
}

// side is the rival's half of a row.
type side struct {
	connect connector
	// compare panics unless the rival's answers are Plat's.
	compare func()
}

// reads is a row of GET requests for JSON.
type reads struct {
	work  string
	paths []string
	// inPostGIS prepares the same work there. A row without it is measured only against the release.
	inPostGIS func() side
}

// rivalSide returns false if the rival has no part in the row.
func (c *contest) rivalSide(r reads) (side, bool) {
	if c.release != nil {
		return side{
			connect: getSessions(c.release.address, r.paths, ""),
			compare: func() { c.compareWithRelease(r) },
		}, true
	}
	if r.inPostGIS == nil {
		return side{}, false
	}
	return r.inPostGIS(), true
}

// measureRate compares the answers of the two sides, and prints a row of their requests a second.
func (c *contest) measureRate(r reads) {
	theirs, ok := c.rivalSide(r)
	if !ok {
		return
	}
	ours := getSessions(c.plat.address, r.paths, "")
	first := c.firstAfterRestart(theirs.connect, ours)
	theirs.compare()
	rateRow(r.work, inTurn(c.rounds, c.throughput(theirs.connect), c.throughput(ours)), first)
}

// gist is the part of an answer that no version may change. The rest has the server's address, and may gain fields.
type gist struct {
	NumberMatched int
	Features      []struct {
		ID       any
		Distance float64
	}
}

func (p *plat) gist(path string) gist {
	var g gist
	check(json.Unmarshal(p.get(path), &g))
	return g
}

func (c *contest) compareWithRelease(r reads) {
	for _, path := range r.paths {
		theirs, ours := c.release.gist(path), c.plat.gist(path)
		if !reflect.DeepEqual(theirs, ours) {
			panic(fmt.Sprintf("%s: the release has %.500s and Plat %.500s", path, fmt.Sprint(theirs), fmt.Sprint(ours)))
		}
	}
	log.Printf("%s: the answers agree (%d compared)", r.work, len(r.paths))
}

// firstAfterRestart restarts both servers and times one request to each. The system's file cache stays warm.
func (c *contest) firstAfterRestart(theirs, ours connector) string {
	c.rival.stop()
	c.rival.start()
	c.plat.restart()
	return duration(latency(theirs(), 1)) + ", " + duration(latency(ours(), 1))
}
