package geopackage

import (
	"context"
	"math"
	"slices"
	"strconv"
	"time"

	"plat/features"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/wkb"
	"plat/internal/props"
)

// census is what a first pass over a collection finds, since a table's types must fit all its rows.
type census struct {
	// found has the sorts of value that each property has.
	found map[string]*sorts
	// kinds has a bit for each kind of geometry.
	kinds      uint
	flat, high int
	extent     geo.Box
	// fids has the ids that can be a row's key, in order; otherIDs counts the rest.
	fids     []int64
	otherIDs int
}

// sorts is a set of the sorts of value that decide a column's type.
type sorts uint16

const (
	booleans sorts = 1 << iota
	// A float64 holds smallIntegers exactly, and an int64 largeIntegers. Neither holds hugeNumbers.
	smallIntegers
	largeIntegers
	decimals
	hugeNumbers
	dates
	// Times are in UTC, as a GeoPackage's must be.
	secondTimes
	millisecondTimes
	otherText
	nested

	numbers = smallIntegers | largeIntegers | decimals | hugeNumbers
	texts   = dates | secondTimes | millisecondTimes | otherText
)

func (s sorts) within(set sorts) bool { return s&^set == 0 }

func takeCensus(ctx context.Context, all *features.Result) (*census, error) {
	c := &census{found: map[string]*sorts{}, extent: geo.EmptyBox(), fids: make([]int64, 0, all.Returned)}
	for record, err := range all.Records() {
		if err == nil {
			err = ctx.Err()
		}
		if err != nil {
			return nil, err
		}
		if fid, fits := fidOf(record.ID()); fits {
			c.fids = append(c.fids, fid)
		} else {
			c.otherIDs++
		}
		g := geometryOf(record)
		c.countGeometry(&g)
		c.countProperties(record.Properties())
	}
	slices.Sort(c.fids)
	return c, nil
}

func geometryOf(record features.Record) geo.Geometry {
	g := record.Geometry()
	return *geo.Unseal((*geo.Sealed)(&g))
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
		text := name.Text()
		found := c.found[string(text)]
		if found == nil {
			found = new(sorts)
			c.found[string(text)] = found
		}
		// Once a column has other text, it no longer matters what is a time.
		if *found&otherText == 0 || value[0] != '"' {
			*found |= sortOf(value)
		}
	}
}

func sortOf(value props.Value) sorts {
	switch value.Type() {
	case props.Null:
		return 0
	case props.Boolean:
		return booleans
	case props.Integer:
		return sortOfInteger(value)
	case props.Number:
		if number, _ := strconv.ParseFloat(string(value), 64); math.IsInf(number, 0) {
			return hugeNumbers
		}
		return decimals
	case props.String:
		return sortOfText(value.Text())
	default:
		return nested
	}
}

func sortOfInteger(value props.Value) sorts {
	const exactInFloat = 1 << 53
	n, err := strconv.ParseInt(string(value), 10, 64)
	switch {
	case err != nil:
		return hugeNumbers
	case n < -exactInFloat || n > exactInFloat:
		return largeIntegers
	}
	return smallIntegers
}

const noMilliseconds = ".000Z"

var timeLayouts = [...]struct {
	layout string
	sort   sorts
}{
	{time.DateOnly, dates},
	{"2006-01-02T15:04:05Z", secondTimes},
	{"2006-01-02T15:04:05.000Z", millisecondTimes},
}

func sortOfText(text []byte) sorts {
	for _, t := range timeLayouts {
		if len(text) != len(t.layout) {
			continue
		}
		// Parse also takes spellings such as a comma before the fraction.
		if moment, err := time.Parse(t.layout, string(text)); err == nil && moment.Format(t.layout) == string(text) {
			return t.sort
		}
	}
	return otherText
}
