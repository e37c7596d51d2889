package main

import (
	"context"
	"fmt"
	"log"
	"math"
	"sort"
	"sync/atomic"
	"time"

	"github.com/paulmach/orb"
	"golang.org/x/sync/errgroup"

	"plat/bench/versus/internal/client"
	"plat/bench/versus/internal/must"
	"plat/bench/versus/internal/report"
)

const (
	// readPause is the time between one reader's requests.
	readPause = 10 * time.Millisecond
	// pointsPerRead fills several pages, so that the windows of the uncached reads share none.
	pointsPerRead = 256
)

// The phases of a run of unbroken writes.
const (
	acrossCheckpoints = iota
	acrossDrop
	phases
)

// waits has the longest time of one kind of request in each phase.
type waits [phases]time.Duration

type stallResult struct {
	write, warmRead, coldRead waits
	// answers are those to some reads, afterwards.
	answers []gist
}

// stalls finds the longest requests while 8 clients replace features without a pause, and then across a drop.
func (c *contest) stalls() {
	c.dismiss()
	coldReads := int((c.stall + c.dropPhase()) / readPause)
	points := c.writePoints(coldReads*pointsPerRead, "csv")
	defer removeFile(points)
	coldPaths := gridPaths(coldReads)
	theirs := c.stallsOf(c.releaseProgram, points, coldPaths)
	ours := c.stallsOf(c.platProgram, points, coldPaths)
	c.releaseTable()
	for phase, name := range [phases]string{"across checkpoints", "across a large drop"} {
		report.TimeRow("Longest write, "+name, []time.Duration{theirs.write[phase], ours.write[phase]})
		report.TimeRow("Longest read, "+name, []time.Duration{theirs.warmRead[phase], ours.warmRead[phase]})
		report.TimeRow("Longest uncached read, "+name, []time.Duration{theirs.coldRead[phase], ours.coldRead[phase]})
	}
	for i := range theirs.answers {
		sameGist("after the writes", theirs.answers[i], ours.answers[i])
	}
}

// dropPhase is how long the writes go on after the drop, whose space is freed in the background.
func (c *contest) dropPhase() time.Duration { return c.stall / 5 }

// gridPaths returns about count small windows that are as far apart as can be, so that each needs a new page.
func gridPaths(count int) (paths []string) {
	step := math.Sqrt(pointsWidth * pointsHeight / float64(count))
	for y := (step - pointsHeight) / 2; y < pointsHeight/2; y += step {
		for x := (step - pointsWidth) / 2; x < pointsWidth/2; x += step {
			paths = append(paths, pointsPath(orb.Point{x, y}, step/5))
		}
	}
	return paths
}

func (c *contest) stallsOf(program, points string, coldPaths []string) (result stallResult) {
	p := c.newPlat(program)
	defer p.remove()
	p.load("areas", c.file("areas"))
	p.load("doomed", c.file("areas"))
	p.load("points", points)
	c.needPlaces(p)
	p.restart()
	warmPaths := bboxPaths("areas", c.places)
	warm := client.Gets(p.address, warmPaths, "")
	latency(warm(), len(warmPaths))

	ctx, stop := context.WithCancel(c.ctx)
	defer stop()
	w := &watch{ctx: ctx}
	var writes, warmReads, coldReads atomic.Int64
	var writers [clients]waits
	for i := range writers {
		w.repeat(client.Sessions(p.address, c.replaces(editNumber), "")(), &writes, 0, &writers[i])
	}
	w.repeat(warm(), &warmReads, readPause, &result.warmRead)
	w.repeat(client.Gets(p.address, coldPaths, "")(), &coldReads, readPause, &result.coldRead)
	time.Sleep(c.stall)
	before := writes.Load()
	w.phase.Store(acrossDrop)
	p.drop("doomed")
	time.Sleep(c.dropPhase())
	stop()
	must.Succeed(w.running.Wait())

	for _, writer := range writers {
		for phase, took := range writer {
			result.write[phase] = max(result.write[phase], took)
		}
	}
	log.Printf("stalls: %s made %d writes before the drop, and %d after", program, before, writes.Load()-before)
	for n := range min(100, len(coldPaths), len(warmPaths)) {
		result.answers = append(result.answers, p.gist(warmPaths[n]).byID(), p.gist(coldPaths[n]).byID())
	}
	return result
}

// byID sorts the features, whose order otherwise depends on how they are stored.
func (g gist) byID() gist {
	sort.Slice(g.Features, func(i, j int) bool { return fmt.Sprint(g.Features[i].ID) < fmt.Sprint(g.Features[j].ID) })
	return g
}

// watch is some clients that note their longest requests.
type watch struct {
	ctx     context.Context
	phase   atomic.Int32
	running errgroup.Group
}

// repeat makes requests until the context ends. Each counts for the phase in which it began.
func (w *watch) repeat(s client.Session, made *atomic.Int64, pause time.Duration, longest *waits) {
	w.running.Go(func() error {
		defer s.Close()
		for w.ctx.Err() == nil {
			n := int(made.Add(1))
			phase := w.phase.Load()
			started := time.Now()
			if err := s.Do(n); err != nil {
				return err
			}
			longest[phase] = max(longest[phase], time.Since(started))
			time.Sleep(pause)
		}
		return nil
	})
}
