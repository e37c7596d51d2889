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
)

// tilesAt returns the tiles that the places lie in, once each.
func (c *contest) tilesAt(zoom int) (tiles []maptile.Tile, paths []string) {
	for _, p := range c.places {
		if t := maptile.At(p.Point, maptile.Zoom(zoom)); !slices.Contains(tiles, t) {
			tiles, paths = append(tiles, t), append(paths, fmt.Sprintf("/tiles/areas/%d/%d/%d.mvt", t.Z, t.X, t.Y))
		}
	}
	return tiles, paths
}

// evictTiles writes and deletes a feature that covers the map.
func (p *plat) evictTiles() {
	const path = "/collections/areas/items/everywhere"
	p.call(http.MethodPut, path, strings.NewReader(`{"type":"Polygon","coordinates":[[[-180,-85],[180,-85],[180,85],[-180,85],[-180,-85]]]}`))
	p.call(http.MethodDelete, path, nil)
}

// gzippedTile returns a tile as it is sent, and whether it was thinned.
func (p *plat) gzippedTile(path string) (tile []byte, thinned bool) {
	request := must(http.NewRequestWithContext(p.ctx, http.MethodGet, "http://"+p.address+path, nil))
	request.Header.Set("Accept-Encoding", "gzip")
	request.Close = true
	response, err := http.DefaultClient.Do(request)
	check(err)
	defer func() { _ = response.Body.Close() }()
	return must(io.ReadAll(response.Body)), response.Header.Get("Plat-Thinned") != ""
}

func (c *contest) uncachedTiles() {
	attributes := c.postgis.attributes("areas")
	c.postgis.exec("CREATE TABLE mercator AS SELECT "+attributes+", ST_Transform(geom, 3857) AS geom FROM areas", "CREATE INDEX mercator_index ON mercator USING gist (geom)")
	c.postgis.tune("mercator", "mercator_index")
	query := "SELECT ST_AsMVT(f.*, 'areas', 4096, 'geom', 'fid') FROM (SELECT " + attributes + `, ST_AsMVTGeom(geom, ST_TileEnvelope($1, $2, $3), 4096, 64) AS geom
		FROM mercator WHERE geom && ST_TileEnvelope($1, $2, $3, margin => 64.0 / 4096)) AS f`
	for _, zoom := range []int{6, 8, 10, 12} {
		tiles, paths := c.tilesAt(zoom)
		address := func(n int) []any { return []any{int(tiles[n].Z), int(tiles[n].X), int(tiles[n].Y)} }
		postgis, plat := c.postgis.sessions(query, address), getSessions(c.plat.address, paths, "miss")
		first := c.firstAfterRestart(postgis, plat)

		conn, alike, theirBytes, ourBytes := c.postgis.connect(), new(agreement), 0, 0
		for i, path := range paths {
			var theirs []byte
			check(conn.QueryRow(c.ctx, query, address(i)...).Scan(&theirs))
			ours, thinned := c.plat.gzippedTile(path)
			theirBytes, ourBytes = max(theirBytes, len(theirs)), max(ourBytes, len(ours))
			alike.add(must(mvt.Unmarshal(theirs)), must(mvt.UnmarshalGzipped(ours)), thinned)
		}
		check(conn.Close(c.ctx))
		log.Printf("zoom %d, %d tiles: %v; the largest have %d bytes plain and %d gzipped", zoom, len(tiles), alike, theirBytes, ourBytes)
		if !alike.holds() {
			panic("the two sides' tiles differ too much")
		}
		timeRow(fmt.Sprint("Uncached tile, zoom ", zoom), inTurn(5,
			func() time.Duration { return latency(postgis(), len(tiles)) },
			func() time.Duration { c.plat.evictTiles(); return latency(plat(), len(tiles)) },
		), first)
	}
}

// bareSite is what the bare server is told on its standard input.
type bareSite struct {
	Address string
	Tiles   map[string][]byte
}

func serveBare() {
	var site bareSite
	check(gob.NewDecoder(os.Stdin).Decode(&site))
	check(http.ListenAndServe(site.Address, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		tile, header := site.Tiles[r.URL.Path], w.Header()
		header.Set("Content-Type", "application/vnd.mapbox-vector-tile")
		header.Set("Content-Encoding", "gzip")
		header.Set("Content-Length", strconv.Itoa(len(tile)))
		_, _ = w.Write(tile)
	})))
}

func (c *contest) cachedTiles() {
	site := bareSite{fmt.Sprint("127.0.0.1:", freePort()), map[string][]byte{}}
	_, paths := c.tilesAt(12)
	for _, path := range paths {
		site.Tiles[path], _ = c.plat.gzippedTile(path)
	}
	var input bytes.Buffer
	check(gob.NewEncoder(&input).Encode(site))
	bare := exec.CommandContext(c.ctx, must(os.Executable()), "-bare")
	bare.Stdin = &input
	check(bare.Start())
	defer func() { _, _ = bare.Process.Kill(), bare.Wait() }()
	awaitListener(site.Address)
	rateRow("Cached tiles, zoom 12, 8 clients; against bare net/http", inTurn(5,
		c.throughput(getSessions(site.Address, paths, "")), c.throughput(getSessions(c.plat.address, paths, "hit"))), "")
}
