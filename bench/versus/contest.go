package main

import (
	"context"
	"encoding/json"
	"fmt"
	"log"
	"os"
	"reflect"
	"strings"

	"plat/bench/versus/internal/client"
	"plat/bench/versus/internal/must"
	"plat/bench/versus/internal/report"
)

// server is what the rows need of either side.
type server interface {
	start()
	stop()
	// remove stops the server for good, and deletes its data.
	remove()
	// empty takes away areas, so that it can be loaded again.
	empty()
	load(collection, path string)
	// tune does what an administrator would after a load. It is not timed.
	tune(collection string)
	// diskBytes is the size of areas at rest, while no other collection is loaded.
	diskBytes() int64
}

// contest is the state that the rows share.
type contest struct {
	options
	ctx     context.Context
	scratch string
	// files has the path of each data set that has been unpacked.
	files  map[string]string
	places []place
	// rounds is how many turns each side has at the import and at a row of reads.
	rounds int
	// heading is that of the table being printed.
	heading string

	// plat and rival are nil until a group needs them. Both have the data sets that loaded lists.
	plat   *plat
	loaded map[string]bool
	// rival is one of postgis and release, and the other is nil.
	rival   server
	postgis *postgis
	release *plat
}

func newContest(ctx context.Context, o options) *contest {
	c := &contest{options: o, ctx: ctx, files: map[string]string{}, rounds: 3}
	if o.releaseAsRival {
		c.rounds = 5 // Two versions of Plat differ by less, so noise matters more.
	}
	c.scratch = must.Get(os.MkdirTemp("", "plat-bench-"))
	must.Succeed(os.Chmod(c.scratch, 0o755)) // PostgreSQL may run as another user.
	return c
}

func (c *contest) close() {
	c.dismiss()
	_ = os.RemoveAll(c.scratch)
}

// need starts Plat and the rival, and loads the data sets that they lack.
func (c *contest) need(names ...string) {
	if c.plat == nil {
		c.loaded = map[string]bool{}
		c.plat = c.newPlat(c.platProgram)
		c.startRival()
	}
	for _, name := range names {
		if c.loaded[name] {
			continue
		}
		c.rival.load(name, c.file(name))
		c.rival.tune(name)
		c.plat.load(name, c.file(name))
		c.loaded[name] = true
	}
	if c.loaded["areas"] {
		c.needPlaces(c.plat)
	}
}

// needPlaces draws the places, once, from a server that has areas.
func (c *contest) needPlaces(p *plat) {
	if c.places == nil {
		c.places = choosePlaces(p.export("areas"))
	}
}

func (c *contest) startRival() {
	if c.releaseAsRival {
		c.release = c.newPlat(c.releaseProgram)
		c.rival = c.release
		return
	}
	c.postgis = newPostGIS(c.ctx, c.scratch)
	c.rival = c.postgis
	c.postgis.exec("CREATE EXTENSION postgis")
}

// dismiss removes Plat and the rival, with their data. The next group that needs them gets new ones.
func (c *contest) dismiss() {
	if c.plat != nil {
		c.plat.remove()
	}
	if c.rival != nil {
		c.rival.remove()
	}
	c.plat = nil
	c.rival = nil
	c.postgis = nil
	c.release = nil
}

// table starts a table with these columns, unless the last row was in one like it.
func (c *contest) table(columns ...string) {
	heading := strings.Join(columns, " | ")
	if heading != c.heading {
		fmt.Printf("\n| %s |\n| --- |%s\n", heading, strings.Repeat(" --: |", len(columns)-1))
	}
	c.heading = heading
}

func (c *contest) rivalTable() {
	name := "PostGIS"
	if c.releaseAsRival {
		name = "Release"
	}
	c.table("Work", name, "Plat", "Ratio", "First after a restart: "+name+", Plat")
}

func (c *contest) releaseTable() { c.table("Work", "Release", "Plat", "Ratio") }

// side is the rival's half of a row.
type side struct {
	connect client.Connector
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
			connect: client.Gets(c.release.address, r.paths, ""),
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
	ours := client.Gets(c.plat.address, r.paths, "")
	first := c.firstAfterRestart(theirs.connect, ours)
	theirs.compare()
	report.RateRow(r.work, inTurn(c.rounds, c.throughput(theirs.connect), c.throughput(ours)), first)
}

// gist is the part of an answer that no version may change. The rest has the server's address, and may gain fields.
type gist struct {
	NumberMatched int
	Features      []struct {
		ID       any
		Distance float64
	}
}

func (p *plat) gist(path string) gist { return gistOf(p.get(path)) }

func gistOf(answer []byte) (g gist) {
	must.Succeed(json.Unmarshal(answer, &g))
	return g
}

// sameGist panics unless two answers to a request agree.
func sameGist(path string, theirs, ours gist) {
	if !reflect.DeepEqual(theirs, ours) {
		panic(fmt.Sprintf("%s: the release has %.500s and Plat %.500s", path, fmt.Sprint(theirs), fmt.Sprint(ours)))
	}
}

func (c *contest) compareWithRelease(r reads) {
	for _, path := range r.paths {
		sameGist(path, c.release.gist(path), c.plat.gist(path))
	}
	log.Printf("%s: the answers agree (%d compared)", r.work, len(r.paths))
}

// firstAfterRestart restarts both servers and times one request to each. The system's file cache stays warm.
func (c *contest) firstAfterRestart(theirs, ours client.Connector) string {
	c.rival.stop()
	c.rival.start()
	c.plat.restart()
	return report.Duration(latency(theirs(), 1)) + ", " + report.Duration(latency(ours(), 1))
}
