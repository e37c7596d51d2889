package tiles

import (
	"slices"
	"strconv"

	"plat/internal/geometry/measure"
	"plat/tiles/internal/grid"
	"plat/tiles/internal/mvt"
)

// countName is the property that says how many features one stands for.
const countName = "plat:count"

// isComputed reports whether a tile can have a property that is not stored.
func isComputed(name string) bool { return name == countName || measure.IsName(name) }

// encoder makes the features of a vector tile's layer from pieces.
type encoder struct {
	mvt.Layer
	computed []mvt.Field
	// group is the first piece of the group that parts is gathering. Its choice is nil if there is none.
	group piece
	parts grid.Paths
}

// compute has the encoder add those of the properties that are not stored.
func (e *encoder) compute(properties []string) {
	e.computed = e.computed[:0]
	for _, name := range []string{countName, measure.AreaName, measure.LengthName} {
		if slices.Contains(properties, name) {
			e.computed = append(e.computed, mvt.Field{Name: []byte(name)})
		}
	}
}

func (e *encoder) reset() {
	e.Reset()
	e.group = piece{}
	e.parts.Reset()
}

func (e *encoder) add(p *piece, paths *grid.Paths) {
	if e.group.choice != nil && e.group.choice.Group != p.choice.Group {
		e.endGroup()
	}
	if p.choice.Group == 0 {
		e.addFeature(p, paths)
		return
	}
	if e.group.choice == nil {
		e.group = *p
	}
	for _, end := range paths.Ends {
		e.parts.Ends = append(e.parts.Ends, len(e.parts.Points)+end)
	}
	e.parts.Points = append(e.parts.Points, paths.Points...)
}

func (e *encoder) endGroup() {
	e.addFeature(&e.group, &e.parts)
	e.group = piece{}
	e.parts.Reset()
}

func (e *encoder) addFeature(p *piece, paths *grid.Paths) {
	for i := range e.computed {
		f := &e.computed[i]
		if string(f.Name) == countName {
			f.Value = strconv.AppendUint(f.Value[:0], uint64(p.choice.Count), 10)
		} else {
			f.Value = measureOf(string(f.Name), p.record)
		}
	}
	e.Add(p.id, p.properties, e.computed, p.dimension, paths)
}

// appendTo adds the layer to a tile, unless it is empty.
func (e *encoder) appendTo(tile []byte, name string) []byte {
	if e.group.choice != nil {
		e.endGroup()
	}
	return e.AppendTo(tile, name)
}
