package main

import (
	"fmt"
	"log"
	"strings"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/mvt"

	"plat/bench/versus/internal/coverage"
	"plat/bench/versus/internal/must"
	"plat/bench/versus/internal/report"
)

// slow is the time of a request past which the release is not asked another like it.
const slow = 2 * time.Second

// hugeQuery is a first request, and later ones that are as much work but cannot be answered from a cache of tiles.
type hugeQuery struct {
	work  string
	paths []string
}

// hugeAnswers has the time and the answer of each request that a server was asked.
type hugeAnswers struct {
	times  []time.Duration
	bodies [][]byte
}

// later is the median time after the first request, or the first's if there was no other.
func (a hugeAnswers) later() time.Duration {
	if len(a.times) == 1 {
		return a.times[0]
	}
	return median(a.times[1:])
}

func (c *contest) hugeQueries() []hugeQuery {
	const world = "/collections/points/items?limit=1&bbox=-180,-90,180,90"
	var names, tiles []string
	for i, tile := range []string{"1/1", "2/1", "1/2", "2/2"} {
		names = append(names, "/collections/points/items?name="+nthPoint(c.hugeCount/5*(i+1)).name())
		tiles = append(tiles, "/tiles/points/2/"+tile+".mvt?"+filter("kind = 'k7'"))
	}
	return []hugeQuery{
		{work: "world count", paths: []string{world, world, world, world}},
		{work: "zoom-0 tile", paths: []string{"/tiles/points/0/0/0.mvt"}},
		{work: "equality", paths: names},
		{work: "filtered zoom-2 tile", paths: tiles},
	}
}

// huge measures tens of millions of points. The release goes first, and is gone before Plat starts.
func (c *contest) huge() {
	c.dismiss()
	csv := c.writePoints(c.hugeCount, "csv")
	defer removeFile(csv)
	queries := c.hugeQueries()

	release := c.newPlat(c.releaseProgram)
	defer release.remove()
	theirImport, theirMemory := release.timeImport(csv)
	theirRestart, theirWindow := release.timeRestart(1)
	log.Printf("huge: the release imports in %s, and restarts in %s", report.Duration(theirImport),
		report.Duration(theirRestart))
	var theirs []hugeAnswers
	for _, q := range queries {
		theirs = append(theirs, release.ask(q.paths, slow))
	}
	release.remove()

	p := c.newPlat(c.platProgram)
	defer p.remove()
	c.releaseTable()
	title := amount(c.hugeCount) + " points: "
	ourImport, ourMemory := p.timeImport(csv)
	report.TimeRow(title+"import", []time.Duration{theirImport, ourImport})
	report.SizeRow(title+"peak memory, importing", theirMemory, ourMemory)
	ourRestart, ourWindow := p.timeRestart(c.rounds)
	report.TimeRow(title+"restart to the first answer", []time.Duration{theirRestart, ourRestart})
	var answers []hugeAnswers
	for i, q := range queries {
		ours := p.ask(q.paths, time.Hour)
		answers = append(answers, ours)
		report.TimeRow(title+q.work+", the first", []time.Duration{theirs[i].times[0], ours.times[0]})
		if len(q.paths) > 1 {
			report.TimeRow(title+q.work+", later ones", []time.Duration{theirs[i].later(), ours.later()})
		}
	}

	// These come last, so that one difference does not cost minutes of measurements.
	sameGist("the first answer", theirWindow, ourWindow)
	for i, q := range queries {
		for n, body := range theirs[i].bodies {
			compareHuge(q.paths[n], body, answers[i].bodies[n])
		}
	}
	log.Print("huge: the answers agree")
}

func (p *plat) timeImport(points string) (took time.Duration, memory int64) {
	memory = p.peakMemory(func() {
		took = timed(func() { p.load("points", points) })
	})
	return took, memory
}

// timeRestart returns the median time from the start of a process to its answer for a small window.
func (p *plat) timeRestart(turns int) (took time.Duration, answer gist) {
	first := nthPoint(0)
	path := pointsPath(orb.Point{first.lon, first.lat}, 0.4)
	times := inTurn(turns, func() time.Duration {
		p.stop()
		return timed(func() {
			p.start()
			answer = p.gist(path)
		})
	})
	return times[0], answer
}

// ask makes the requests in order, but none after one that takes longer than patience.
func (p *plat) ask(paths []string, patience time.Duration) (answers hugeAnswers) {
	for _, path := range paths {
		var body []byte
		took := timed(func() { body = p.get(path) })
		answers.times = append(answers.times, took)
		answers.bodies = append(answers.bodies, body)
		if took > patience {
			break
		}
	}
	return answers
}

// compareHuge lets tiles be thinned differently, if their points are in the same parts.
func compareHuge(path string, theirs, ours []byte) {
	if !strings.HasPrefix(path, "/tiles/") {
		sameGist(path, gistOf(theirs), gistOf(ours))
		return
	}
	theirTile, ourTile := must.Get(mvt.Unmarshal(theirs)), must.Get(mvt.Unmarshal(ours))
	counts := fmt.Sprintf("%s: the release draws %d features and Plat %d",
		path, coverage.FeatureCount(theirTile), coverage.FeatureCount(ourTile))
	if coverage.FeatureCount(ourTile) == 0 || occupied(theirTile) != occupied(ourTile) {
		panic(counts + ", in different parts")
	}
	log.Print(counts)
}

// occupied tells which cells of a coarse grid over a tile hold a point.
func occupied(layers mvt.Layers) (cells [16][16]bool) {
	const cellSize = mvt.DefaultExtent / len(cells)
	for _, layer := range layers {
		for _, f := range layer.Features {
			at := f.Geometry.Bound().Min
			inside := min(at.X(), at.Y()) >= 0 && max(at.X(), at.Y()) < mvt.DefaultExtent
			if inside {
				cells[int(at.Y())/cellSize][int(at.X())/cellSize] = true
			}
		}
	}
	return cells
}
