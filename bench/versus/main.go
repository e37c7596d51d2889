// Command versus runs Plat and PostGIS on the same data and requests, checks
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
	"syscall"
	"time"
)

// contest is the state that the rows share.
type contest struct {
	ctx     context.Context
	scratch string
	// files has the path of each data set.
	files   map[string]string
	plat    *plat
	postgis *postgis
	places  []place
	// burst is how long one measurement of throughput lasts.
	burst time.Duration
}

func main() {
	data := flag.String("data", "../../shared/data", "the `folder` with areas, districts, countries, cities and rivers, each .geojson, .geojson.xz or .zip")
	binary := flag.String("plat", "../bin/plat", "the `program` to measure")
	only := flag.String("only", "", "a `pattern` for the groups to run: import, bbox, nearest, join, tiles, cached, writes, restart, scale")
	burst := flag.Duration("burst", 1500*time.Millisecond, "the length of each measurement of throughput")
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
	if err := run(&contest{ctx: ctx, burst: *burst}, *data, *binary, *only); err != nil {
		log.Fatal("versus: ", err)
	}
}

func run(c *contest, data, binary, only string) (err error) {
	// Any failure ends the run, so must panics; the deferred calls still stop the servers.
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v", cause)
		}
	}()
	wanted := must(regexp.Compile(only))
	c.scratch = must(os.MkdirTemp("", "plat-bench-"))
	defer func() { _ = os.RemoveAll(c.scratch) }()
	check(os.Chmod(c.scratch, 0o755)) // PostgreSQL may run as another user.
	c.files = unpack(c.ctx, data, c.scratch)
	c.postgis = newPostGIS(c.ctx, c.scratch)
	defer c.postgis.stop()
	c.plat = newPlat(c.ctx, binary, c.scratch+"/plat")
	defer c.plat.stop()

	fmt.Println("| Work | PostGIS | Plat | Ratio | First after a restart: PostGIS, Plat |\n| --- | --: | --: | --: | --: |")
	if wanted.MatchString("import") {
		c.load(rounds)
	} else {
		c.load(1)
	}
	for _, group := range []struct {
		name string
		run  func()
	}{
		{"restart", c.restart}, {"bbox", c.bbox}, {"nearest", c.nearest}, {"join", c.joins},
		{"tiles", c.uncachedTiles}, {"cached", c.cachedTiles}, {"writes", c.writes}, {"scale", c.scale},
	} {
		if wanted.MatchString(group.name) {
			group.run()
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
