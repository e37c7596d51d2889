package tiles

import (
	"bytes"
	"context"
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/maptile"
	sf "github.com/peterstace/simplefeatures/geom"

	"plat/features"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/geotest"
)

func TestAWriteEvictsExactlyTheTilesThatItReaches(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	f := newFixture(t, Options{})
	fresh := &fixture{t: t, db: f.db, Service: New(f.db, Options{})}
	fresh.Close()
	var all []maptile.Tile
	for z := range maptile.Zoom(5) {
		for i := range uint32(1) << (2 * z) {
			all = append(all, maptile.New(i>>z, i%(1<<z), z))
			f.get(request(all[len(all)-1]))
		}
	}
	var before sf.Geometry
	for range 12 {
		g := geotest.OnGrid(t, rng, 9)
		for i, p := range g.XY {
			g.XY[i] = geo.Point{X: 179.5 - p.X*13, Y: p.Y*17 - 60}
		}
		f.put(feature(1, g))
		after := geotest.Twin(t, g)
		for _, tile := range all {
			reached := false
			for _, turn := range []float64{-360, 0, 360} {
				low, high := lonLat(tile, orb.Point{-64, 4160}), lonLat(tile, orb.Point{4160, -64})
				box := geo.Box{MinX: low.X + turn, MinY: low.Y, MaxX: high.X + turn, MaxY: high.Y}
				window := geotest.Twin(t, box.Geometry())
				reached = reached || sf.Intersects(window, before) || sf.Intersects(window, after)
			}
			got, cached := f.get(request(tile))
			want, _ := fresh.get(request(tile))
			current := bytes.Equal(got.Data, want.Data)
			if cached == reached || !current {
				t.Fatalf("%v: cached %v, reached %v, current %v", tile, cached, reached, current)
			}
		}
		before = after
	}
}

func TestConcurrentRequestsDrawOnceAndARacedDrawingIsNotKept(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := newCache(1 << 20)
		r := request(maptile.Tile{})
		var drawn atomic.Int32
		var waiting sync.WaitGroup
		release := make(chan struct{})
		draw := func() (*Tile, error) {
			drawn.Add(1)
			<-release
			return &Tile{}, nil
		}
		get := func() {
			if _, _, err := c.get(t.Context(), &r, draw); err != nil {
				t.Error(err)
			}
		}
		for range 10 {
			waiting.Go(get)
		}
		synctest.Wait()
		c.evict(features.Event{Collection: "c", Touched: []features.Geometry{fromWKT(t, 1, "POINT(0 0)").Geometry}})
		close(release)
		waiting.Wait()
		first := drawn.Load()
		get()
		get()
		if first != 1 || drawn.Load() != 2 {
			t.Errorf("drawn %d times for ten requests, and %d in all; want 1 and 2", first, drawn.Load())
		}
	})
}

func TestAWaiterTakesOverFromAClientThatLeft(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := newCache(1 << 20)
		r := request(maptile.Tile{})
		ctx, leave := context.WithCancel(t.Context())
		go func() {
			_, _, _ = c.get(ctx, &r, func() (*Tile, error) {
				<-ctx.Done()
				return nil, ctx.Err()
			})
		}()
		synctest.Wait()
		time.AfterFunc(time.Second, leave)
		tile, _, err := c.get(t.Context(), &r, func() (*Tile, error) { return &Tile{Version: "mine"}, nil })
		if err != nil || tile.Version != "mine" {
			t.Errorf("got %v, %v", tile, err)
		}
	})
}

func TestTheCacheKeepsToItsBytes(t *testing.T) {
	const limit = 20_000
	f := newFixture(t, Options{CacheBytes: limit}, fromWKT(t, 1, "POLYGON((0 0,90 0,0 60,0 0))"))
	f.get(request(maptile.Tile{}))
	for x := range uint32(200) {
		f.get(request(maptile.New(x, 120, 8)))
		if _, cached := f.get(request(maptile.Tile{})); !cached || f.cache.used > limit {
			t.Fatalf("%d bytes are held; the busiest tile is among them: %v", f.cache.used, cached)
		}
	}
	check(t, f.db.Drop(t.Context(), "c"))
	if f.cache.used != 0 || len(f.cache.entries)+len(f.cache.byPlace) != 0 {
		t.Errorf("after a drop, %d bytes are held", f.cache.used)
	}
}
