package main

import (
	"bufio"
	"bytes"
	"encoding/json"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geojson"
)

var dataSets = []string{"areas", "districts", "countries", "cities", "rivers"}

// file returns the path of a data set, decompressing it into scratch if need be.
func (c *contest) file(name string) string {
	if c.files[name] == "" {
		c.files[name] = c.unpack(name)
	}
	return c.files[name]
}

func (c *contest) unpack(name string) string {
	found, _ := filepath.Glob(filepath.Join(c.data, name+".[gz]*"))
	if len(found) == 0 {
		panic(c.data + " has no " + name + ".geojson, " + name + ".geojson.xz or " + name + ".zip")
	}
	if filepath.Ext(found[0]) != ".xz" {
		return must(filepath.Abs(found[0]))
	}
	path := filepath.Join(c.scratch, name+".geojson")
	writeFile(path, func(out *bufio.Writer) {
		cmd := exec.CommandContext(c.ctx, "xz", "-dc", found[0])
		cmd.Stdout = out
		check(cmd.Run())
	})
	return path
}

// writeFile syncs the file, or its writing would fall within a measurement.
func writeFile(path string, fill func(*bufio.Writer)) {
	file := must(os.Create(path))
	out := bufio.NewWriterSize(file, 1<<20)
	fill(out)
	check(out.Flush())
	check(file.Sync())
	check(file.Close())
}

const placeCount = 2000

// place is the centre of a feature's box. Features are drawn at random, so places are where the data is.
type place struct {
	orb.Point
	// id and geometry are the feature's, as JSON.
	id, geometry json.RawMessage
}

func choosePlaces(ndjson []byte) (places []place) {
	lines := slices.Collect(bytes.Lines(ndjson))
	rng := rand.New(rand.NewPCG(1, 1))
	for _, i := range rng.Perm(len(lines)) {
		var f struct{ ID, Geometry json.RawMessage }
		check(json.Unmarshal(lines[i], &f))
		if string(f.Geometry) == "null" {
			continue
		}
		centre := must(geojson.UnmarshalGeometry(f.Geometry)).Geometry().Bound().Center()
		places = append(places, place{Point: centre, id: f.ID, geometry: f.Geometry})
		if len(places) == placeCount {
			break
		}
	}
	return places
}

// writeCopies writes an export that many times, each copy step degrees east of the last, and with no ids.
func writeCopies(out *bufio.Writer, ndjson []byte, copies int, step float64) {
	for i := range copies {
		for line := range bytes.Lines(ndjson) {
			start := bytes.Index(line, []byte(`"geometry":`))
			end := bytes.Index(line, []byte(`,"properties":`))
			text := append(out.AvailableBuffer(), `{"type":"Feature",`...)
			text = appendShifted(text, line[start:end], float64(i)*step)
			must(out.Write(append(text, line[end:]...)))
		}
	}
}

// appendShifted adds east to the first number of each array of numbers.
func appendShifted(dst, geometry []byte, east float64) []byte {
	for {
		at := bytes.IndexByte(geometry, '[') + 1
		if at == 0 {
			return append(dst, geometry...)
		}
		dst = append(dst, geometry[:at]...)
		geometry = geometry[at:]
		startsNumber := geometry[0] == '-' || geometry[0] >= '0' && geometry[0] <= '9'
		if startsNumber {
			end := bytes.IndexByte(geometry, ',')
			x := must(strconv.ParseFloat(string(geometry[:end]), 64))
			dst = strconv.AppendFloat(dst, x+east, 'f', -1, 64)
			geometry = geometry[end:]
		}
	}
}
