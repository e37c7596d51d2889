package main

import (
	"fmt"
	"log"
	"maps"
	"math"
	"net/http"
	"sync/atomic"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geojson"
	"golang.org/x/sync/errgroup"

	"plat/bench/versus/internal/client"
	"plat/bench/versus/internal/must"
	"plat/bench/versus/internal/report"
)

const (
	// inserters is high so that many inserts share each sync.
	inserters = 64
	// A window holds about windowPoints points, whatever the collection's size.
	windowPoints = 100
	// coldWindows is low because the later a window, the more of its pages the earlier ones have read.
	coldWindows = 25
	warmWindows = 500
)

// scattered compares a collection that was built by single inserts, in no order, with the same points imported.
func (c *contest) scattered() {
	c.dismiss()
	path := c.writePoints(c.insertCount, "ndjson")
	defer removeFile(path)
	imported := c.newPlat(c.platProgram)
	defer imported.remove()
	imported.load("points", path)
	inserted := c.newPlat(c.platProgram)
	defer inserted.remove()
	took := timed(func() { inserted.insertPoints(c.insertCount) })
	log.Printf("scattered: %d inserts from %d clients took %s", c.insertCount, inserters, report.Duration(took))

	c.table("Plat alone, "+amount(c.insertCount)+" points", "Imported", "Inserted one by one", "Ratio")
	c.compareLayouts("", imported, inserted)
	took = timed(func() { inserted.call(http.MethodPost, "/collections/points/repack", nil) })
	log.Print("scattered: the repack took ", report.Duration(took))
	c.compareLayouts(", after a repack", imported, inserted)
}

func (p *plat) insertPoints(count int) {
	connect := client.Sessions(p.address, func(n int) []byte {
		return client.EncodeRequest(http.MethodPost, "/collections/points/items", nthPoint(n).appendGeoJSON(nil))
	}, "")
	var taken atomic.Int64
	var running errgroup.Group
	for range inserters {
		s := connect()
		running.Go(func() error {
			defer s.Close()
			for p.ctx.Err() == nil {
				n := int(taken.Add(1)) - 1
				if n >= count {
					break
				}
				if err := s.Do(n); err != nil {
					return err
				}
			}
			return p.ctx.Err()
		})
	}
	must.Succeed(running.Wait())
}

// compareLayouts prints the rows for two servers with the same points. suffix ends the name of each.
func (c *contest) compareLayouts(suffix string, imported, inserted *plat) {
	side := math.Sqrt(pointsWidth * pointsHeight * windowPoints / float64(c.insertCount))
	paths := make([]string, warmWindows)
	for n := range paths {
		p := nthPoint(n)
		paths[n] = pointsPath(orb.Point{p.lon, p.lat}, side)
	}
	time.Sleep(5 * c.burst) // Space comes back when writes pause.
	report.SizeCostRow("Disk"+suffix, imported.diskBytes(), inserted.diskBytes())

	cold := func(p *plat) func() time.Duration {
		return func() time.Duration {
			p.restart()
			time.Sleep(c.burst / 2) // The work of starting is not the layout's.
			return latency(client.Gets(p.address, paths, "")(), coldWindows)
		}
	}
	report.CostRow("Cold `bbox`"+suffix, inTurn(5, cold(imported), cold(inserted))...)

	for _, path := range paths {
		if !maps.Equal(imported.namedPoints(path), inserted.namedPoints(path)) {
			panic(fmt.Sprint(path, ": the imported and the inserted points differ"))
		}
	}
	warm := func(p *plat) func() time.Duration { return oneClient(client.Gets(p.address, paths, ""), len(paths)) }
	report.CostRow("Warm `bbox`"+suffix, inTurn(7, warm(imported), warm(inserted))...)
}

// namedPoints leaves out the ids, which follow the order in which the points came.
func (p *plat) namedPoints(path string) map[string]orb.Point {
	points := map[string]orb.Point{}
	for _, f := range must.Get(geojson.UnmarshalFeatureCollection(p.get(path))).Features {
		points[f.Properties.MustString("name")] = f.Point()
	}
	return points
}
