package shapefile

import (
	"errors"
	"fmt"
	"math"

	"plat/ingest/internal/chunk"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/mend"
	"plat/internal/geometry/shape"
)

// Shape types. Adding 10 gives the form with Z and optional M; adding 20, with M alone.
const (
	nullShape  = 0
	point      = 1
	polyline   = 3
	polygon    = 5
	multiPoint = 8
	multiPatch = 31
)

// noData is the format's bound: any smaller Z or M stands for none.
const noData = -1e38

var errShortRecord = errors.New("the shape claims more points or parts than its record holds")

type shapeParser struct {
	batch *chunk.Batch
	// flat is the record's positions, before they are cut into parts.
	flat geo.Geometry
}

// parse reads one record's content into g, which is empty.
func (p *shapeParser) parse(content []byte, g *geo.Geometry) error {
	if len(content) < 4 || le.Uint32(content) == nullShape {
		return nil
	}
	code, body := le.Uint32(content), content[4:]
	base, hasZ := code%10, code/10 == 1 || code == multiPatch
	switch {
	case code == multiPatch:
		base = multiPatch
	case code > 28 || base != point && base != polyline && base != polygon && base != multiPoint:
		return fmt.Errorf("the shape type %d is not one of the format's", code)
	}
	if base == point {
		return p.parsePoint(body, hasZ, code > 10, g)
	}

	counts := struct{ parts, points, partLists int64 }{partLists: 1}
	if base == multiPoint && len(body) >= 36 {
		counts.points, body = int64(le.Uint32(body[32:])), body[36:]
	} else if len(body) >= 40 {
		counts.parts, counts.points, body = int64(le.Uint32(body[32:])), int64(le.Uint32(body[36:])), body[40:]
	} else {
		return errShortRecord
	}
	if base == multiPatch {
		counts.partLists = 2
	}
	partBytes := 4 * counts.parts * counts.partLists
	if partBytes+16*counts.points > int64(len(body)) {
		return errShortRecord
	} else if counts.points > geo.MaxVertices {
		return mend.TooManyVertices()
	} else if counts.points == 0 {
		return nil
	}
	if err := p.readPositions(body[partBytes:], int(counts.points), hasZ, code > 10); err != nil {
		return err
	}
	if base == multiPoint {
		g.Kind, g.XY, g.Z = geo.KindMultiPoint, append(g.XY, p.flat.XY...), p.flat.Z
		return nil
	}
	if err := p.readParts(body[:4*counts.parts]); err != nil {
		return err
	}
	return p.assemble(base, body[4*counts.parts:partBytes], g)
}

func float(data []byte, i int) float64 { return math.Float64frombits(le.Uint64(data[8*i:])) }

// optional reads a Z or an M, and returns NaN for none.
func optional(data []byte, i int) float64 {
	if v := float(data, i); v > noData && !math.IsInf(v, 0) {
		return v
	}
	return math.NaN()
}

func (p *shapeParser) parsePoint(body []byte, hasZ, mayHaveM bool, g *geo.Geometry) error {
	values := 2
	if hasZ {
		values = 3
	}
	if len(body) < 8*values {
		return errShortRecord
	}
	// An empty point is written as NaN or as no data.
	if math.IsNaN(optional(body, 0)) && math.IsNaN(optional(body, 1)) {
		return nil
	}
	z := math.NaN()
	if hasZ {
		z = optional(body, 2)
	}
	g.Kind = geo.KindPoint
	g.Add(geo.Point{X: float(body, 0), Y: float(body, 1)}, z)
	if mayHaveM && len(body) >= 8*(values+1) {
		p.noteMeasures(body[8*values:], 1)
	}
	return nil
}

func (p *shapeParser) readPositions(body []byte, n int, hasZ, mayHaveM bool) error {
	p.flat.Reset(geo.KindNone)
	// The Z and M arrays each follow a range of 16 bytes.
	rest, array := body[16*n:], 16+8*n
	if hasZ && len(rest) < array {
		return errShortRecord
	}
	for i := range n {
		z := math.NaN()
		if hasZ {
			z = optional(rest[16:], i)
		}
		p.flat.Add(geo.Point{X: float(body, 2*i), Y: float(body, 2*i+1)}, z)
	}
	if hasZ {
		rest = rest[array:]
	}
	if mayHaveM && len(rest) >= array {
		p.noteMeasures(rest[16:], n)
	}
	return nil
}

func (p *shapeParser) noteMeasures(values []byte, n int) {
	for i := range n {
		if m := optional(values, i); m != 0 && !math.IsNaN(m) {
			p.batch.Warn(chunk.Measures)
			return
		}
	}
}

func (p *shapeParser) readParts(starts []byte) error {
	previous := uint32(0)
	for i := 4; i < len(starts); i += 4 {
		start := le.Uint32(starts[i:])
		if start < previous || start > uint32(len(p.flat.XY)) {
			return fmt.Errorf("part %d starts at point %d, out of order or past the last of %d", i/4+1, start, len(p.flat.XY))
		}
		p.flat.Ends, previous = append(p.flat.Ends, int32(start)), start
	}
	p.flat.EndPath()
	return nil
}

func (p *shapeParser) assemble(base uint32, partTypes []byte, g *geo.Geometry) error {
	switch base {
	case multiPatch:
		return p.assemblePatches(partTypes, g)
	case polyline:
		p.copyParts(g, 2)
		if g.Kind = geo.KindLineString; len(g.Ends) > 1 {
			g.Kind = geo.KindMultiLineString
		}
		return nil
	}
	p.copyParts(g, 3)
	g.Kind = geo.KindPolygon
	g.EndPolygon()
	if len(g.Ends) == 1 {
		return nil
	}
	// Nesting needs closed rings.
	repairs, err := mend.Structure(g)
	if err == nil {
		p.batch.Mended(repairs)
		*g = shape.Nest(*g)
	}
	return err
}

func (p *shapeParser) copyParts(g *geo.Geometry, least int) {
	for i := range p.flat.Ends {
		p.copyPart(g, i, least)
	}
}

// copyPart skips an empty part, and pads a short one: editors leave both behind.
func (p *shapeParser) copyPart(g *geo.Geometry, i, least int) {
	start, end := p.flat.PathRange(i)
	if start == end {
		return
	}
	for k := start; k < max(end, start+least); k++ {
		g.Add(p.flat.XY[min(k, end-1)], p.flat.Height(min(k, end-1)))
	}
	if g.EndPath(); end-start < least {
		p.batch.Warn(chunk.Padded)
	}
}
