package shapefile

import (
	"errors"
	"fmt"
	"math"

	"plat/ingest/internal/chunk"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/mend"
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
	code := le.Uint32(content)
	body := content[4:]
	base, ok := baseType(code)
	if !ok {
		return fmt.Errorf("the shape type %d is not one of the format's", code)
	}
	hasZ := hasHeights(code)
	mayHaveM := code > 10
	if base == point {
		return p.parsePoint(body, hasZ, mayHaveM, g)
	}

	parts, points, body, err := readCounts(base, body)
	if err != nil {
		return err
	}
	// The parts' starts come first, then a multipatch's types of parts, then the positions.
	startBytes := 4 * parts
	partBytes := startBytes
	if base == multiPatch {
		partBytes *= 2
	}
	switch {
	case partBytes+16*points > int64(len(body)):
		return errShortRecord
	case points > geo.MaxVertices:
		return mend.TooManyVertices()
	case points == 0:
		return nil
	}
	if err := p.readPositions(body[partBytes:], int(points), hasZ, mayHaveM); err != nil {
		return err
	}
	if base == multiPoint {
		g.Kind = geo.KindMultiPoint
		g.XY = append(g.XY, p.flat.XY...)
		g.Z = p.flat.Z
		return nil
	}
	if err := p.readParts(body[:startBytes]); err != nil {
		return err
	}
	return p.assemble(base, body[startBytes:partBytes], g)
}

// baseType returns a shape type without its Z and M.
func baseType(code uint32) (base uint32, ok bool) {
	if code == multiPatch {
		return multiPatch, true
	}
	switch base := code % 10; base {
	case point, polyline, polygon, multiPoint:
		return base, code < 30
	}
	return 0, false
}

func hasHeights(code uint32) bool { return code/10 == 1 || code == multiPatch }

// readCounts reads the numbers of parts and points, which follow a box of 32 bytes. A multipoint has no parts.
func readCounts(base uint32, body []byte) (parts, points int64, rest []byte, err error) {
	if base == multiPoint && len(body) >= 36 {
		return 0, int64(le.Uint32(body[32:])), body[36:], nil
	}
	if len(body) < 40 {
		return 0, 0, nil, errShortRecord
	}
	return int64(le.Uint32(body[32:])), int64(le.Uint32(body[36:])), body[40:], nil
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
	rest := body[16*n:]
	// The Z and M arrays each follow a range of 16 bytes.
	array := 16 + 8*n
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
			return fmt.Errorf("part %d starts at point %d, out of order or past the last of %d",
				i/4+1, start, len(p.flat.XY))
		}
		p.flat.Ends = append(p.flat.Ends, int32(start))
		previous = start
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
		g.Kind = geo.KindLineString
		if len(g.Ends) > 1 {
			g.Kind = geo.KindMultiLineString
		}
		return nil
	}
	p.copyParts(g, 3)
	g.Kind = geo.KindPolygon
	g.EndPolygon()
	return p.batch.Nest(g)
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
		from := min(k, end-1)
		g.Add(p.flat.XY[from], p.flat.Height(from))
	}
	g.EndPath()
	if end-start < least {
		p.batch.Warn(chunk.Padded)
	}
}
