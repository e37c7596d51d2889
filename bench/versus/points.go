package main

import (
	"bufio"
	"fmt"
	"log"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"time"

	"github.com/paulmach/orb"

	"plat/bench/versus/internal/dataset"
	"plat/bench/versus/internal/must"
	"plat/bench/versus/internal/report"
)

// The generated points are spread evenly over this many degrees, around 0, 0.
const (
	pointsWidth  = 360.0
	pointsHeight = 140.0
)

// point is a generated feature. Its name is unique, and a hundredth of all points have its kind.
type point struct {
	number      int
	lon, lat    float64
	kind, value int
}

// nthPoint is the same in every run, and tells nothing about where the next is.
func nthPoint(n int) point {
	var source rand.PCG
	source.Seed(1, uint64(n)*0x9e3779b97f4a7c15)
	below := func(limit uint64) int { return int(source.Uint64() % limit) }
	const steps = 1e6 // In a degree.
	return point{
		number: n,
		lon:    float64(below(pointsWidth*steps)-pointsWidth/2*steps) / steps,
		lat:    float64(below(pointsHeight*steps)-pointsHeight/2*steps) / steps,
		kind:   below(100),
		value:  below(1_000_000),
	}
}

func (p point) name() string { return fmt.Sprintf("p%08d", p.number) }

func (p point) appendPosition(dst []byte) []byte {
	dst = strconv.AppendFloat(dst, p.lon, 'f', -1, 64)
	dst = append(dst, ',')
	return strconv.AppendFloat(dst, p.lat, 'f', -1, 64)
}

func (p point) appendCSV(dst []byte) []byte {
	return fmt.Appendf(p.appendPosition(dst), ",%s,k%d,%d\n", p.name(), p.kind, p.value)
}

func (p point) appendGeoJSON(dst []byte) []byte {
	dst = append(dst, `{"type":"Feature","geometry":{"type":"Point","coordinates":[`...)
	const rest = `]},"properties":{"name":"%s","kind":"k%d","value":%d}}` + "\n"
	return fmt.Appendf(p.appendPosition(dst), rest, p.name(), p.kind, p.value)
}

// writePoints writes the first points as csv or ndjson. The caller removes the file.
func (c *contest) writePoints(count int, format string) (path string) {
	path = filepath.Join(c.scratch, "points."+format)
	dataset.WriteFile(path, func(out *bufio.Writer) {
		appendLine := point.appendGeoJSON
		if format == "csv" {
			must.Get(out.WriteString("lon,lat,name,kind,value\n"))
			appendLine = point.appendCSV
		}
		for n := range count {
			must.Get(out.Write(appendLine(nthPoint(n), out.AvailableBuffer())))
		}
	})
	must.Succeed(os.Chmod(path, 0o644)) // PostgreSQL may run as another user.
	return path
}

func removeFile(path string) { _ = os.Remove(path) }

// pointsPath asks for the points in a square.
func pointsPath(centre orb.Point, side float64) string {
	b := centre.Bound().Pad(side / 2)
	return fmt.Sprintf("/collections/points/items?limit=10000&bbox=%v,%v,%v,%v", b.Left(), b.Bottom(), b.Right(),
		b.Top())
}

// amount writes a count for the name of a row.
func amount(count int) string {
	if count%1_000_000 == 0 {
		return fmt.Sprint(count/1_000_000, " million")
	}
	return strconv.Itoa(count)
}

// importPoints holds both of Plat's formats against COPY of the CSV, which is the quicker for PostGIS.
func (c *contest) importPoints() {
	c.need()
	c.rivalTable()
	csv := c.writePoints(c.pointCount, "csv")
	defer removeFile(csv)
	ndjson := c.writePoints(c.pointCount, "ndjson")
	defer removeFile(ndjson)
	ours := c.newPlat(c.platProgram)
	defer ours.remove()

	var theirTally [2]int
	copyAndIndex := func() time.Duration {
		c.postgis.exec("CHECKPOINT")
		took := timed(func() { c.postgis.copyPoints(csv) })
		c.postgis.scan(`SELECT count(*), count(*) FILTER (WHERE kind = 'k7' AND value < 500000)
			FROM points WHERE ST_Intersects(geom, ST_MakeEnvelope(0, 0, 30, 30, 4326))`, &theirTally[0], &theirTally[1])
		c.postgis.exec("DROP TABLE points", "CHECKPOINT")
		return took
	}
	upload := func(path string) func() time.Duration {
		return func() time.Duration {
			took := timed(func() { ours.load("points", path) })
			const window = "/collections/points/items?limit=1&bbox=0,0,30,30"
			tally := [2]int{
				ours.gist(window).NumberMatched,
				ours.gist(window + "&" + filter("kind = 'k7' AND value < 500000")).NumberMatched,
			}
			if tally != theirTally {
				panic(fmt.Sprintf("%s: PostGIS counts %v and Plat %v", path, theirTally, tally))
			}
			ours.empty()
			return took
		}
	}
	times := inTurn(c.rounds, copyAndIndex, upload(csv), upload(ndjson))
	log.Printf("points: the counts agree: %v", theirTally)
	work := "Import " + amount(c.pointCount) + " points from "
	report.TimeRow(work+"CSV", times[:2], "")
	report.TimeRow(work+"ndjson; PostGIS from CSV", []time.Duration{times[0], times[2]}, "")
}

// copyPoints has the server read the file itself, in one pass that also makes the geometries.
func (p *postgis) copyPoints(csv string) {
	p.exec(
		`CREATE TABLE points (lon float8, lat float8, name text, kind text, value int,
			geom geometry GENERATED ALWAYS AS (ST_Point(lon, lat, 4326)) STORED)`,
		"COPY points (lon, lat, name, kind, value) FROM "+quoted(csv)+" (FORMAT csv, HEADER)",
		"CREATE INDEX ON points USING gist (geom)")
}
