// Command versus runs Plat against PostGIS and against its own release, on the same data and requests, checks
// that they agree, and prints how long each takes. docs/performance.md has the method.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"os"
	"os/signal"
	"regexp"
	"runtime"
	"strings"
	"syscall"
	"time"

	"plat/bench/versus/internal/must"
)

// group is some rows that -only can choose.
type group struct {
	name string
	run  func(*contest)
	// needs lists the data sets that Plat and the rival must have. Some groups load their own, or start their own servers.
	needs []string
	// full leaves the group out when the rival is the release.
	full bool
}

var onlyAreas = []string{"areas"}

// The groups run in this order. The disk is measured while only areas is loaded, and the writes change it.
var groups = []group{
	{name: "import", run: (*contest).importAreas},
	{name: "restart", run: (*contest).restart, needs: onlyAreas},
	{name: "bbox", run: (*contest).bbox, needs: onlyAreas},
	{name: "nearest", run: (*contest).nearest, needs: onlyAreas},
	{name: "join", run: (*contest).joins, needs: dataSets},
	{name: "properties", run: (*contest).properties, needs: []string{"areas", "cities"}},
	{name: "analysis", run: (*contest).analysis, needs: []string{"areas", "districts", "cities"}, full: true},
	{name: "tiles", run: (*contest).uncachedTiles, needs: onlyAreas},
	{name: "cached", run: (*contest).cachedTiles, needs: onlyAreas},
	{name: "writes", run: (*contest).writes, needs: onlyAreas},
	{name: "indexed", run: (*contest).indexedWrites, needs: onlyAreas, full: true},
	{name: "similar-peers", run: (*contest).similarPeers, full: true},
	{name: "similar-kinds", run: (*contest).similarKinds, full: true},
	{name: "similar-cube", run: (*contest).similarCube, full: true},
	{name: "similar-shapes", run: (*contest).similarShapes, full: true},
	{name: "points", run: (*contest).importPoints, full: true},
	{name: "formats", run: (*contest).formats, full: true},
	{name: "first", run: (*contest).firstQueries},
	{name: "stalls", run: (*contest).stalls},
	{name: "huge", run: (*contest).huge, full: true},
	{name: "scale", run: (*contest).scale, full: true},
	{name: "scattered", run: (*contest).scattered, full: true},
	{name: "cluster", run: (*contest).cluster, full: true},
	{name: "failover", run: (*contest).failover, full: true},
}

func groupNames() string {
	var names []string
	for _, g := range groups {
		names = append(names, g.name)
	}
	return strings.Join(names, ", ")
}

type options struct {
	data, only, vectors         string
	python                      string
	platProgram, releaseProgram string
	releaseAsRival              bool
	// burst is how long one measurement of throughput lasts, and stall how long the unbroken writes do.
	burst, stall time.Duration
	// region is the side, in degrees, of the square that is dissolved and overlaid.
	region float64
	// budget is the --memory, in bytes, within which formats imports its copies.
	budget int64

	pointCount, hugeCount, insertCount, copies, kills int
}

func main() {
	var o options
	flag.StringVar(&o.data, "data", "../../shared/data",
		"the `folder` with the data sets that docs/performance.md lists, each .geojson, .geojson.xz or .zip")
	flag.StringVar(&o.platProgram, "plat", "../bin/plat", "the `program` to measure")
	flag.StringVar(&o.releaseProgram, "release", "../bin/plat-release", "the earlier `program` to measure against")
	flag.BoolVar(&o.releaseAsRival, "no-postgis", false, "put the release in the place of PostGIS")
	flag.StringVar(&o.only, "only", "", "a `pattern` for the groups to run: "+groupNames())
	flag.StringVar(&o.vectors, "vectors", "",
		"a `pattern` for the sets that the similar groups use: houses, letters, landsat, clustered, uniform")
	flag.StringVar(&o.python, "python", "/usr/bin/python3", "the `program` that has faiss and SciPy")
	flag.DurationVar(&o.burst, "burst", time.Second, "the length of each measurement of throughput")
	flag.DurationVar(&o.stall, "stall", 40*time.Second, "the length of the unbroken writes in stalls")
	flag.Float64Var(&o.region, "region", 1,
		"the side, in `degrees`, of the square that analysis dissolves and overlays")
	flag.IntVar(&o.pointCount, "points", 3_000_000, "how many points the group points imports")
	flag.IntVar(&o.hugeCount, "huge", 30_000_000, "how many points the group huge imports")
	flag.IntVar(&o.insertCount, "inserts", 1_000_000, "how many points the group scattered inserts")
	flag.IntVar(&o.copies, "copies", 10, "how many copies of the data the groups scale and formats make")
	flag.IntVar(&o.kills, "kills", 20, "how many times the group failover kills the leader")
	flag.Int64Var(&o.budget, "budget", 512_000_000, "the memory, in `bytes`, within which formats imports its copies")
	bare := flag.Bool("bare", false, "be the bare HTTP server that cached tiles are compared with")
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	log.SetFlags(0)
	if *bare {
		serveBare()
		return
	}
	runtime.GOMAXPROCS(2 * clients) // A client that blocks on its socket keeps its processor.
	if err := attempt(func() { run(ctx, o) }); err != nil {
		log.Fatal("versus: ", err)
	}
}

// attempt turns a panic of check or must into an error. The deferred calls of the work still stop its servers.
func attempt(work func()) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v", cause)
		}
	}()
	work()
	return nil
}

// run goes on after a group that fails, and then fails at the end.
func run(ctx context.Context, o options) {
	wanted := must.Get(regexp.Compile(o.only))
	c := newContest(ctx, o)
	defer c.close()
	var failed []string
	for _, g := range groups {
		if !wanted.MatchString(g.name) || g.full && o.releaseAsRival {
			continue
		}
		started := time.Now()
		err := attempt(func() {
			if g.needs != nil {
				c.need(g.needs...)
				c.rivalTable()
			}
			g.run(c)
		})
		must.Succeed(ctx.Err())
		if err != nil {
			log.Printf("%s FAILED: %v", g.name, err)
			failed = append(failed, g.name)
			c.dismiss()
		}
		log.Printf("%s took %.0f s", g.name, time.Since(started).Seconds())
	}
	if failed != nil {
		panic("these groups failed: " + strings.Join(failed, ", "))
	}
}
