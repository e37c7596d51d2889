// Command versus runs Plat and a rival, PostGIS or Plat's release, on the same data and requests, checks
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
)

// group is some rows that -only can choose.
type group struct {
	name string
	run  func(*contest)
}

// The groups run in this order. The import comes before them, and the writes change the data, so they come late.
var groups = []group{
	{"restart", (*contest).restart},
	{"bbox", (*contest).bbox},
	{"nearest", (*contest).nearest},
	{"join", (*contest).joins},
	{"tiles", (*contest).uncachedTiles},
	{"cached", (*contest).cachedTiles},
	{"writes", (*contest).writes},
	{"scale", (*contest).scale},
}

func groupNames() string {
	names := []string{"import"}
	for _, g := range groups {
		names = append(names, g.name)
	}
	return strings.Join(names, ", ")
}

type options struct {
	data, plat, release, only string
	burst                     time.Duration
}

func main() {
	var o options
	flag.StringVar(&o.data, "data", "../../shared/data",
		"the `folder` with areas, districts, countries, cities and rivers, each .geojson, .geojson.xz or .zip")
	flag.StringVar(&o.plat, "plat", "../bin/plat", "the `program` to measure")
	flag.StringVar(&o.release, "release", "", "another Plat `program` to measure against, in place of PostGIS")
	flag.StringVar(&o.only, "only", "", "a `pattern` for the groups to run: "+groupNames())
	flag.DurationVar(&o.burst, "burst", 1500*time.Millisecond, "the length of each measurement of throughput")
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
	if err := run(ctx, o); err != nil {
		log.Fatal("versus: ", err)
	}
}

func run(ctx context.Context, o options) (err error) {
	// Any failure ends the run, so must panics; the deferred calls still stop the servers.
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v", cause)
		}
	}()
	wanted := must(regexp.Compile(o.only))
	c := &contest{ctx: ctx, burst: o.burst, scratch: must(os.MkdirTemp("", "plat-bench-"))}
	defer func() { _ = os.RemoveAll(c.scratch) }()
	check(os.Chmod(c.scratch, 0o755)) // PostgreSQL may run as another user.
	c.files = unpack(ctx, o.data, c.scratch)
	c.startRival(o.release)
	defer c.rival.stop()
	c.plat = newPlat(ctx, o.plat, c.scratch+"/plat")
	defer c.plat.stop()

	fmt.Printf("| Work | %[1]s | Plat | Ratio | First after a restart: %[1]s, Plat |\n", c.rivalName)
	fmt.Println("| --- | --: | --: | --: | --: |")
	if wanted.MatchString("import") {
		c.load(c.rounds)
	} else {
		c.load(1)
	}
	for _, g := range groups {
		if wanted.MatchString(g.name) {
			g.run(c)
		}
	}
	return nil
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}
