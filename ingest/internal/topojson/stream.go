package topojson

import (
	"plat/ingest/internal/chunk"
	"plat/ingest/internal/jsonfile"
	"plat/internal/fault"
)

// Neighbours use an arc twice, and routes along one street some dozens of times.
// A file that grows past both of these when its arcs are written out is refused.
const (
	expansionRatio = 100
	expansionBytes = 64 << 20
)

// stream cuts jobs by the size of the arcs that they use, which a geometry's own text says nothing of.
type stream struct {
	*topology
	elements *jsonfile.Elements
	planner  planner
	// expanded is the size of all the arcs used so far, and limit the most that it may be.
	expanded, limit int64
	err             error
}

func open(in *chunk.Input) (chunk.Stream, error) {
	t, err := readTopology(in)
	if err != nil {
		return nil, err
	}
	elements, err := t.geometries()
	if err != nil {
		return nil, err
	}
	s := &stream{topology: t, elements: elements, planner: planner{topology: t}}
	s.planner.Context = in.Context
	s.planner.Recoder.Decoded = in.Decoded
	s.limit = min(in.MaxBytes, max(expansionBytes, expansionRatio*t.file.Size()))
	return s, nil
}

func (s *stream) Next() (chunk.Job, error) {
	// A geometry may be as short as {}, and its plan takes far more.
	const planBytes = 256
	var plans []plan
	for size := int64(0); size < 2*jsonfile.JobBytes && s.err == nil; {
		var element jsonfile.Element
		element, s.err = s.elements.Next()
		if s.err != nil {
			break
		}
		plans = append(plans, s.planner.plan(element))
		size += planBytes + int64(len(element.Text)) + s.planner.arcBytes
		s.err = s.countExpansion(element.Place)
	}
	if len(plans) == 0 || s.expanded > s.limit {
		return chunk.Job{}, s.err
	}
	return chunk.Job{Features: len(plans), Parse: func(batch *chunk.Batch) {
		b := builder{topology: s.topology, batch: batch}
		b.Context = batch.Context
		batch.Declared = s.crs
		batch.Spherical = true
		for i := 0; i < len(plans) && batch.Err == nil; i++ {
			b.add(&plans[i])
		}
	}}, nil
}

// countExpansion also passes on any failure to read the index.
func (s *stream) countExpansion(place chunk.Place) error {
	s.expanded += s.planner.arcBytes
	if s.expanded > s.limit {
		return fault.New(fault.ErrTooLarge, "%s: with its arcs written out wherever they are used, the topology "+
			"grows from %d to over %d bytes; if it really is map data, send it as GeoJSON", place, s.file.Size(), s.limit)
	}
	return s.planner.readErr
}
