package geopackage

import (
	"slices"
	"strconv"
	"time"

	"plat/features"
	"plat/ingest/internal/chunk"
	"plat/ingest/internal/tabulate"
	"plat/internal/fault"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/wkb"
	"plat/internal/props"
)

// census is what a first pass over the records finds, since a table's types must fit all its rows.
type census struct {
	found map[string]*tabulate.Column
	// kinds has a bit for each kind of geometry.
	kinds      uint
	flat, high int
	extent     geo.Box
	// fids has the ids that can be a row's key, in order; otherIDs counts the rest.
	fids     []int64
	otherIDs int
}

// The times that have a type are in UTC, as a GeoPackage's must be.
const (
	dates tabulate.Spellings = 1 << iota
	secondTimes
	millisecondTimes
)

func takeCensus(out *chunk.Output) (*census, error) {
	c := &census{found: map[string]*tabulate.Column{}, extent: geo.EmptyBox()}
	for _, name := range out.Properties {
		c.found[name] = new(tabulate.Column)
	}
	err := tabulate.Each(out, func(record features.Record) error {
		if fid, fits := fidOf(record.ID()); fits {
			c.fids = append(c.fids, fid)
		} else {
			c.otherIDs++
		}
		c.countGeometry(tabulate.Geometry(record))
		c.countProperties(record.Properties())
		return nil
	})
	if err != nil {
		return nil, err
	}
	slices.Sort(c.fids)
	for i := 1; i < len(c.fids); i++ {
		if c.fids[i] == c.fids[i-1] {
			return nil, fault.Invalid("two features have the id %d, and a GeoPackage has one row for each id", c.fids[i])
		}
	}
	return c, nil
}

func fidOf(id features.ID) (fid int64, fits bool) {
	text, _ := id.MarshalJSON()
	if props.Value(text).Type() != props.Integer || string(text) == "-0" {
		return 0, false
	}
	fid, err := strconv.ParseInt(string(text), 10, 64)
	return fid, err == nil
}

func (c *census) countGeometry(g *geo.Geometry) {
	if g.Kind == geo.KindNone {
		return
	}
	c.kinds |= 1 << g.Kind
	c.extent = c.extent.Union(g.Bounds())
	if wkb.HasHeights(g) {
		c.high++
	} else {
		c.flat++
	}
}

func (c *census) countProperties(object []byte) {
	for name, value := range props.All(object) {
		if found := c.found[string(name.Text())]; found != nil {
			found.Add(value, spellingOf)
		}
	}
}

const noMilliseconds = ".000Z"

var timeLayouts = [...]struct {
	layout   string
	spelling tabulate.Spellings
}{
	{time.DateOnly, dates},
	{"2006-01-02T15:04:05Z", secondTimes},
	{"2006-01-02T15:04:05.000Z", millisecondTimes},
}

func spellingOf(text []byte) tabulate.Spellings {
	for _, t := range timeLayouts {
		if len(text) != len(t.layout) {
			continue
		}
		// Parse also takes spellings such as a comma before the fraction.
		if moment, err := time.Parse(t.layout, string(text)); err == nil && moment.Format(t.layout) == string(text) {
			return t.spelling
		}
	}
	return 0
}
