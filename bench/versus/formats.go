package main

import (
	"archive/zip"
	"bufio"
	"bytes"
	"fmt"
	"io"
	"log"
	"math"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"time"

	"github.com/paulmach/orb"

	"plat/bench/versus/internal/dataset"
	"plat/bench/versus/internal/must"
	"plat/bench/versus/internal/report"
)

// binaryFormat is one that the group formats imports.
type binaryFormat struct {
	name, extension string
	// driver is ogr2ogr's name for it. export is Plat's, and empty if Plat does not write it.
	driver, export string
}

// GeoParquet is last, since its row may borrow PostGIS's time from the others.
var binaryFormats = []binaryFormat{
	{name: "GeoPackage", extension: ".gpkg", driver: "GPKG", export: "gpkg"},
	{name: "FlatGeobuf", extension: ".fgb", driver: "FlatGeobuf", export: "fgb"},
	{name: "a shapefile", extension: ".zip", driver: "ESRI Shapefile", export: "shp"},
	{name: "GeoParquet", extension: ".parquet", driver: "Parquet"},
}

// formats imports areas from each binary format: against PostGIS for time, and in many copies for memory.
func (c *contest) formats() {
	c.dismiss()
	c.need()
	defer c.dismiss()
	c.plat.load("areas", c.file("areas"))
	c.needPlaces(c.plat)
	ndjson := c.plat.export("areas")
	step := math.Ceil(c.plat.width("areas")) + 1
	c.formatTimes(ndjson)
	c.formatMemory(ndjson, step)
}

// formatTimes gives both sides the same file. If ogr2ogr has no driver for it, its best time so far stands in.
func (c *contest) formatTimes(ndjson []byte) {
	c.table("Work", "PostGIS", "Plat", "Ratio")
	drivers := must.Get(exec.CommandContext(c.ctx, "ogr2ogr", "--formats").Output())
	var theirTimes []time.Duration
	for _, format := range binaryFormats {
		path := filepath.Join(c.scratch, "areas"+format.extension)
		if format.export == "" {
			dataset.WriteGeoParquet(path, ndjson, 1, 0)
		} else {
			c.convertAreas(path, format.driver)
		}
		work := "Import `areas` from " + format.name
		ours := c.timeImportOfAreas(c.plat, path)
		if bytes.Contains(drivers, []byte(" "+format.driver+" -")) {
			times := inTurn(c.rounds, c.timeImportOfAreas(c.postgis, path), ours)
			theirTimes = append(theirTimes, times[0])
			report.TimeRow(work, times)
		} else {
			best := slices.Min(theirTimes)
			work += fmt.Sprintf("; PostGIS from %s, its quickest, as ogr2ogr has no %s driver",
				binaryFormats[slices.Index(theirTimes, best)].name, format.driver)
			report.TimeRow(work, []time.Duration{best, inTurn(c.rounds, ours)[0]})
		}
		c.compareAreas(format.name)
		removeFile(path)
	}
}

// convertAreas has ogr2ogr write areas. A shapefile is zipped without compression, which would slow both sides.
func (c *contest) convertAreas(path, driver string) {
	zipped := filepath.Ext(path) == ".zip"
	target := path
	if zipped {
		target = filepath.Join(c.scratch, "shapefile")
		defer func() { _ = os.RemoveAll(target) }()
	}
	cmd := exec.CommandContext(c.ctx, "ogr2ogr", "--config", "OGR_GEOJSON_MAX_OBJ_SIZE", "0",
		"-f", driver, target, c.file("areas"), "-nln", "areas")
	if out, err := cmd.CombinedOutput(); err != nil {
		panic(fmt.Sprintf("ogr2ogr: %v: %s", err, out))
	}
	if zipped {
		dataset.WriteFile(path, func(out *bufio.Writer) { storeFolder(out, target) })
		return
	}
	file := must.Get(os.Open(path))
	must.Succeed(file.Sync())
	must.Succeed(file.Close())
}

func storeFolder(out io.Writer, folder string) {
	archive := zip.NewWriter(out)
	for _, entry := range must.Get(os.ReadDir(folder)) {
		member := must.Get(archive.CreateHeader(&zip.FileHeader{Name: entry.Name(), Method: zip.Store}))
		must.Get(member.Write(must.Get(os.ReadFile(filepath.Join(folder, entry.Name())))))
	}
	must.Succeed(archive.Close())
}

// compareAreas panics unless both sides have as many features in all, and around some places.
func (c *contest) compareAreas(format string) {
	windows := []orb.Bound{{Min: orb.Point{-180, -90}, Max: orb.Point{180, 90}}}
	for _, p := range c.places[:5] {
		windows = append(windows, p.Bound().Pad(0.05))
	}
	for _, w := range windows {
		box := fmt.Sprintf("%v,%v,%v,%v", w.Left(), w.Bottom(), w.Right(), w.Top())
		var theirs int
		c.postgis.scan("SELECT count(*) FROM areas WHERE ST_Intersects(geom, ST_MakeEnvelope("+box+", 4326))", &theirs)
		ours := c.plat.gist("/collections/areas/items?limit=1&bbox=" + box).NumberMatched
		if ours != theirs {
			panic(fmt.Sprintf("from %s, PostGIS has %d features in %s and Plat %d", format, theirs, box, ours))
		}
	}
	log.Printf("formats: from %s, the counts agree", format)
}

// formatMemory takes its files from Plat's exports, as ogr2ogr would need minutes for each.
func (c *contest) formatMemory(ndjson []byte, step float64) {
	copies := filepath.Join(c.scratch, "copies.ndjson")
	dataset.WriteFile(copies, func(out *bufio.Writer) { dataset.WriteCopies(out, ndjson, c.copies, step) })
	c.plat.empty()
	c.plat.load("areas", copies)
	removeFile(copies)
	want := c.copies * bytes.Count(ndjson, []byte("\n"))

	tight := c.newPlat(c.platProgram, "--memory", fmt.Sprint(c.budget))
	defer tight.remove()
	c.table("Plat alone", "`--memory`", "Peak memory", "Ratio")
	for _, format := range binaryFormats {
		path := filepath.Join(c.scratch, "copies"+format.extension)
		if format.export == "" {
			dataset.WriteGeoParquet(path, ndjson, c.copies, step)
		} else {
			c.plat.download("/collections/areas/export?f="+format.export, path)
		}
		peak := tight.peakMemory(func() { tight.load("areas", path) })
		if got := tight.gist("/collections/areas/items?limit=1").NumberMatched; got != want {
			panic(fmt.Sprintf("from %s, Plat has %d features of %d", format.name, got, want))
		}
		report.SizeCostRow(fmt.Sprintf("Import %d copies of `areas` from %s", c.copies, format.name), c.budget, peak)
		tight.empty()
		removeFile(path)
	}
}

// download is get for an answer that is too large to hold.
func (p *plat) download(path, file string) {
	request := must.Get(http.NewRequestWithContext(p.ctx, http.MethodGet, "http://"+p.address+path, nil))
	response, err := http.DefaultClient.Do(request)
	must.Succeed(err)
	defer func() { _ = response.Body.Close() }()
	if response.StatusCode != http.StatusOK {
		panic(fmt.Sprintf("GET %s: %s", path, must.Get(io.ReadAll(response.Body))))
	}
	dataset.WriteFile(file, func(out *bufio.Writer) { must.Get(io.Copy(out, response.Body)) })
}
