package main

import (
	"bytes"
	"encoding/gob"
	"fmt"
	"io"
	"log"
	"net/http"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/paulmach/orb/encoding/mvt"
	"github.com/paulmach/orb/maptile"

	"plat/bench/versus/internal/client"
	"plat/bench/versus/internal/coverage"
	"plat/bench/versus/internal/must"
	"plat/bench/versus/internal/report"
)

// tilesAt returns the tiles that the places lie in, once each.
func (c *contest) tilesAt(zoom int) (tiles []maptile.Tile, paths []string) {
	for _, p := range c.places {
		t := maptile.At(p.Point, maptile.Zoom(zoom))
		if !slices.Contains(tiles, t) {
			tiles = append(tiles, t)
			paths = append(paths, fmt.Sprintf("/tiles/areas/%d/%d/%d.mvt", t.Z, t.X, t.Y))
		}
	}
	return tiles, paths
}

// evictTiles writes and deletes a feature that covers the map.
func (p *plat) evictTiles() {
	const path = "/collections/areas/items/everywhere"
	const world = `{"type":"Polygon","coordinates":[[[-180,-85],[180,-85],[180,85],[-180,85],[-180,-85]]]}`
	p.call(http.MethodPut, path, strings.NewReader(world))
	p.call(http.MethodDelete, path, nil)
}

// gzippedTile returns a tile as it is sent, and whether it was thinned.
func (p *plat) gzippedTile(path string) (tile []byte, thinned bool) {
	request := must.Get(http.NewRequestWithContext(p.ctx, http.MethodGet, "http://"+p.address+path, nil))
	request.Header.Set("Accept-Encoding", "gzip")
	request.Close = true
	response, err := http.DefaultClient.Do(request)
	must.Succeed(err)
	defer func() { _ = response.Body.Close() }()
	return must.Get(io.ReadAll(response.Body)), response.Header.Get("Plat-Thinned") != ""
}

// prepareTiles makes a table in Web Mercator, and returns the query for its tile at z, x and y.
func (p *postgis) prepareTiles() (query string) {
	attributes := p.attributes("areas")
	p.exec(
		"CREATE TABLE mercator AS SELECT "+attributes+", ST_Transform(geom, 3857) AS geom FROM areas",
		"CREATE INDEX mercator_index ON mercator USING gist (geom)")
	p.cluster("mercator", "mercator_index")
	return "SELECT ST_AsMVT(f.*, 'areas', 4096, 'geom', 'fid') FROM (SELECT " + attributes + `,
		ST_AsMVTGeom(geom, ST_TileEnvelope($1, $2, $3), 4096, 64) AS geom
		FROM mercator WHERE geom && ST_TileEnvelope($1, $2, $3, margin => 64.0 / 4096)) AS f`
}

func (c *contest) uncachedTiles() {
	var query string
	if c.postgis != nil {
		query = c.postgis.prepareTiles()
	}
	for _, zoom := range []int{6, 8, 10, 12} {
		tiles, paths := c.tilesAt(zoom)
		var theirs side
		if c.release != nil {
			theirs = c.releaseTiles(zoom, paths)
		} else {
			theirs = c.postgisTiles(zoom, paths, tiles, query)
		}
		ours := client.Gets(c.plat.address, paths, "miss")
		first := c.firstAfterRestart(theirs.connect, ours)
		theirs.compare()
		drawAll := func(s server, connect client.Connector) func() time.Duration {
			return func() time.Duration {
				if p, caches := s.(*plat); caches {
					p.evictTiles()
				}
				return latency(connect(), len(paths))
			}
		}
		times := inTurn(c.rounds, drawAll(c.rival, theirs.connect), drawAll(c.plat, ours))
		report.TimeRow(fmt.Sprint("Uncached tile, zoom ", zoom), times, first)
	}
}

func (c *contest) releaseTiles(zoom int, paths []string) side {
	fetch := func(n int) []byte {
		tile, _ := c.release.gzippedTile(paths[n])
		return tile
	}
	return side{
		connect: client.Gets(c.release.address, paths, "miss"),
		compare: func() { c.compareTiles(zoom, paths, fetch, mvt.UnmarshalGzipped) },
	}
}

func (c *contest) postgisTiles(zoom int, paths []string, tiles []maptile.Tile, query string) side {
	address := func(n int) []any { return []any{int(tiles[n].Z), int(tiles[n].X), int(tiles[n].Y)} }
	compare := func() {
		conn := c.postgis.connect()
		fetch := func(n int) (tile []byte) {
			must.Succeed(conn.QueryRow(c.ctx, query, address(n)...).Scan(&tile))
			return tile
		}
		c.compareTiles(zoom, paths, fetch, mvt.Unmarshal)
		must.Succeed(conn.Close(c.ctx))
	}
	return side{connect: c.postgis.sessions(query, address), compare: compare}
}

// compareTiles panics unless the rival's tiles, which fetch and decode give, are like Plat's.
func (c *contest) compareTiles(zoom int, paths []string, fetch func(n int) []byte,
	decode func([]byte) (mvt.Layers, error)) {
	alike := new(coverage.Agreement)
	var theirBytes, ourBytes int
	for i, path := range paths {
		theirs := fetch(i)
		ours, thinned := c.plat.gzippedTile(path)
		theirBytes = max(theirBytes, len(theirs))
		ourBytes = max(ourBytes, len(ours))
		alike.Add(must.Get(decode(theirs)), must.Get(mvt.UnmarshalGzipped(ours)), thinned)
	}
	log.Printf("zoom %d, %d tiles: %v; the largest, as sent, have %d and %d bytes",
		zoom, len(paths), alike, theirBytes, ourBytes)
	if !alike.Holds() {
		panic("the two sides' tiles differ too much")
	}
}

// bareSite is what the bare server is told on its standard input.
type bareSite struct {
	Address string
	Tiles   map[string][]byte
}

func serveBare() {
	var site bareSite
	must.Succeed(gob.NewDecoder(os.Stdin).Decode(&site))
	must.Succeed(http.ListenAndServe(site.Address, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		tile, header := site.Tiles[r.URL.Path], w.Header()
		header.Set("Content-Type", "application/vnd.mapbox-vector-tile")
		header.Set("Content-Encoding", "gzip")
		header.Set("Content-Length", strconv.Itoa(len(tile)))
		_, _ = w.Write(tile)
	})))
}

// startBare serves the tiles from another process, as Plat does.
func (c *contest) startBare(tiles map[string][]byte) (address string, stop func()) {
	site := bareSite{Address: freeAddress(), Tiles: tiles}
	var input bytes.Buffer
	must.Succeed(gob.NewEncoder(&input).Encode(site))
	bare := exec.CommandContext(c.ctx, must.Get(os.Executable()), "-bare")
	bare.Stdin = &input
	must.Succeed(bare.Start())
	return site.Address, func() {
		_ = bare.Process.Kill()
		_ = bare.Wait()
	}
}

// cacheTiles fetches the tiles, which leaves them in the server's cache.
func (p *plat) cacheTiles(paths []string) map[string][]byte {
	tiles := map[string][]byte{}
	for _, path := range paths {
		tiles[path], _ = p.gzippedTile(path)
	}
	return tiles
}

func (c *contest) cachedTiles() {
	work := "Cached tiles, zoom 12, 8 clients"
	_, paths := c.tilesAt(12)
	tiles := c.plat.cacheTiles(paths)
	var theirs client.Connector
	if c.release != nil {
		c.release.cacheTiles(paths)
		theirs = client.Gets(c.release.address, paths, "hit")
	} else {
		// PostGIS has no cache of tiles.
		work += "; against bare net/http"
		address, stop := c.startBare(tiles)
		defer stop()
		awaitListener(address)
		theirs = client.Gets(address, paths, "")
	}
	ours := client.Gets(c.plat.address, paths, "hit")
	report.RateRow(work, inTurn(5, c.throughput(theirs), c.throughput(ours)), "")
}
