package csv

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"plat/features"
	"plat/ingest/internal/chunk"
	"plat/internal/geometry/crs"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/wkt"
)

var (
	shortRow   = chunk.Kind{Name: "short-row", Message: "Rows with fewer cells than the header were filled with nulls."}
	noPosition = chunk.Kind{Name: "no-geometry", Message: "Rows with empty geometry cells were kept with null geometry."}
)

type rowParser struct {
	*Stream
	batch      *chunk.Batch
	geometry   geo.Geometry
	properties []byte
	// srid is the code that the batch's coordinate system was last set from.
	srid string
}

func (p *rowParser) add(cells []string) error {
	for i := range cells {
		if mayBePadded(cells[i]) {
			cells[i] = trim(cells[i])
		}
		if i >= len(p.columns) && cells[i] != "" {
			return fmt.Errorf("the row has %d cells and the header %d; a cell that holds %q must be quoted",
				len(cells), len(p.columns), p.separator)
		}
	}
	if len(cells) < len(p.columns) {
		p.batch.Warn(shortRow)
		cells = append(cells, make([]string, len(p.columns)-len(cells))...)
	}
	if err := p.readGeometry(cells); err != nil {
		return err
	}
	p.properties = p.appendProperties(p.properties[:0], cells)
	p.batch.Add(features.ID{}, &p.geometry, p.properties)
	return nil
}

func (s *Stream) appendProperties(dst []byte, cells []string) []byte {
	before := byte('{')
	for i := range s.columns {
		c := &s.columns[i]
		if c.label == nil {
			continue
		}
		dst = append(dst, before)
		dst = append(dst, c.label...)
		dst = c.appendValue(dst, cells[i])
		before = ','
	}
	if before == '{' {
		dst = append(dst, '{')
	}
	return append(dst, '}')
}

func (p *rowParser) readGeometry(cells []string) error {
	p.geometry.Reset(geo.KindNone)
	switch {
	case p.wkt >= 0 && cells[p.wkt] != "":
		return p.readWKT(cells[p.wkt])
	case p.wkt >= 0 || cells[p.lon] == "" && cells[p.lat] == "":
		p.batch.Warn(noPosition)
		return nil
	}
	var position [2]float64
	for i, column := range [...]int{p.lon, p.lat} {
		v, ok := parseCoordinate(cells[column])
		if !ok {
			return fmt.Errorf("%.40q in column %.40q is not a coordinate; it must be a plain decimal number",
				cells[column], trim(p.header.cells[column]))
		}
		position[i] = v
	}
	p.geometry.Kind = geo.KindPoint
	p.geometry.Add(geo.Point{X: position[0], Y: position[1]}, math.NaN())
	return nil
}

func parseCoordinate(cell string) (_ float64, ok bool) {
	if v, ok := parseShortDecimal(cell); ok {
		return v, true
	}
	cell = strings.TrimSuffix(cell, "°")
	cell = strings.Replace(cell, ",", ".", 1)
	cell = strings.Replace(cell, "\u2212", "-", 1)
	v, err := strconv.ParseFloat(cell, 64)
	return v, err == nil && !strings.ContainsAny(cell, "xX_nN") // ParseFloat also takes hex, NaN and Inf.
}

// parseShortDecimal reads the usual coordinate, of up to 15 digits. Those and the power
// of ten are both exact as floats, so their quotient is the nearest float.
func parseShortDecimal(cell string) (_ float64, ok bool) {
	const exactDigits = 15
	rest, negative := strings.CutPrefix(cell, "-")
	if len(rest) > exactDigits || !startsAsNumber(cell) {
		return 0, false
	}
	var digits int64
	mark := -1
	for i := range len(rest) {
		switch c := rest[i]; {
		case isDigit(c):
			digits = digits*10 + int64(c-'0')
		case mark < 0 && (c == '.' || c == ','):
			mark = i
		default:
			return 0, false
		}
	}
	v := float64(digits)
	if mark >= 0 {
		v /= math.Pow10(len(rest) - 1 - mark)
	}
	if negative {
		v = -v
	}
	return v, true
}

func (p *rowParser) readWKT(cell string) (err error) {
	srid, text := splitSRID(cell)
	if srid != p.srid && p.batch.SourceCRS == nil {
		var system *crs.System
		if srid != "" && srid != "0" {
			system, err = crs.Parse(srid)
			if err != nil {
				return err
			}
		}
		p.batch.Declared = system
		p.srid = srid
	}
	parser := wkt.Parser{Text: text, Context: p.batch.Context}
	p.geometry, err = parser.Whole()
	if parser.Measures {
		p.batch.Warn(chunk.Measures)
	}
	return err
}
