package main

import (
	"bufio"
	"bytes"
	"encoding/json"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geojson"

	"plat/bench/versus/internal/dataset"
	"plat/bench/versus/internal/must"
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
		return must.Get(filepath.Abs(found[0]))
	}
	path := filepath.Join(c.scratch, name+".geojson")
	dataset.WriteFile(path, func(out *bufio.Writer) {
		cmd := exec.CommandContext(c.ctx, "xz", "-dc", found[0])
		cmd.Stdout = out
		must.Succeed(cmd.Run())
	})
	return path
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
		must.Succeed(json.Unmarshal(lines[i], &f))
		if string(f.Geometry) == "null" {
			continue
		}
		centre := must.Get(geojson.UnmarshalGeometry(f.Geometry)).Geometry().Bound().Center()
		places = append(places, place{Point: centre, id: f.ID, geometry: f.Geometry})
		if len(places) == placeCount {
			break
		}
	}
	return places
}
