package topojson

import (
	"math"
	"slices"

	"plat/ingest/internal/chunk"
	"plat/ingest/internal/jsonfile"
	"plat/internal/fault"
	"plat/internal/geometry/curve"
	"plat/internal/geometry/geo"
)

// builder reads the arcs of plans, and adds their features to a batch.
type builder struct {
	jsonfile.Parser
	topology *topology
	batch    *chunk.Batch
	geometry geo.Geometry
	text     []byte
	// vertices counts the present feature's, and padded is set if one of its paths had collapsed.
	vertices int
	padded   bool
}

func (b *builder) add(p *plan) {
	b.batch.Place = p.place
	b.Forget()
	b.vertices = 0
	b.padded = false
	err := p.err
	if err == nil {
		err = b.build(&b.geometry, &p.shape)
	}
	if err != nil && !fault.HasKind(err) {
		b.batch.Err = err // The file could not be read, so the feature may be sound.
		return
	}
	if err != nil {
		b.batch.Reject(err)
		return
	}
	if b.padded {
		b.batch.Warn(chunk.Padded)
	}
	p.notes.Measures = p.notes.Measures || b.Measures
	if p.notes.Report(b.batch) {
		b.batch.Add(p.id, &b.geometry, p.notes.Properties)
	}
}

func (b *builder) build(g *geo.Geometry, s *shape) error {
	g.Reset(s.Kind)
	if s.Kind == geo.KindCollection {
		g.Members = make([]geo.Geometry, len(s.members))
		for i := range s.members {
			if err := b.build(&g.Members[i], &s.members[i]); err != nil {
				return err
			}
		}
		return nil
	}
	g.XY = append(g.XY, s.XY...)
	g.Z = s.Z
	g.Polygons = append(g.Polygons, s.Polygons...)
	for i := range s.Ends {
		first, end := s.PathRange(i)
		if err := b.appendPath(g, s.arcs[first:end]); err != nil {
			return err
		}
	}
	return nil
}

func (b *builder) appendPath(g *geo.Geometry, arcs []arcUse) error {
	pathStart := len(g.XY)
	for _, arc := range arcs {
		arcStart := len(g.XY)
		if err := b.appendArc(g, arc); err != nil {
			return err
		}
		curve.Join(g, pathStart, arcStart)
	}
	// Quantising and simplifying leave small islands with too few positions.
	enough := 2
	if g.Kind.Dimension() == 2 {
		enough = 4
	}
	if jsonfile.Pad(g, pathStart, enough) {
		b.padded = true
	}
	g.EndPath()
	return nil
}

func (b *builder) appendArc(g *geo.Geometry, arc arcUse) error {
	size := arc.end - arc.start
	if size > chunk.MaxFeatureBytes {
		return fault.New(fault.ErrTooLarge, "the arc at byte %d is longer than %d MB", arc.start, chunk.MaxFeatureBytes>>20)
	}
	b.text = slices.Grow(b.text[:0], int(size))[:size]
	if n, err := b.topology.file.ReadAt(b.text, arc.start); n < len(b.text) {
		return err
	}
	b.Reset(b.text)
	start := len(g.XY)
	b.readPositions(g)
	if b.Err != nil {
		return b.Failure(arc.start)
	}
	if arc.reversed {
		slices.Reverse(g.XY[start:])
		if g.Z != nil {
			slices.Reverse(g.Z[start:])
		}
	}
	return nil
}

func (b *builder) readPositions(g *geo.Geometry) {
	transform := b.topology.transform
	var sum geo.Point
	for more := b.Enter('['); more; more = b.More('[') {
		xy, z, m := b.Position()
		if transform != nil {
			// Each quantised position is a step from the one before.
			sum.X += xy.X
			sum.Y += xy.Y
			xy = transform.Apply(sum)
		}
		g.Add(xy, z)
		b.Measures = b.Measures || !math.IsNaN(m)
		b.vertices++
		b.CountVertices(b.vertices)
	}
}
