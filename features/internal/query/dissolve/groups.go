package dissolve

import (
	"bytes"
	"iter"
	"maps"
	"slices"
	"strconv"

	"plat/features/internal/cql2"
	"plat/features/internal/layer"
	"plat/features/internal/query"
	"plat/internal/geometry/geo"
	"plat/internal/halt"
	"plat/internal/pipeline"
	"plat/internal/props"
	"plat/internal/store/page"
)

// group is the features that agree in some properties.
type group struct {
	// key is those properties, as an object.
	key   []byte
	slots []layer.Slot
}

// groupBytes is about what a group takes besides its key and slots.
const groupBytes = 128

// grouping gathers the groups whose keys lie in a range. If they outgrow their memory it
// narrows the range, and leaves the rest for another pass over the features.
type grouping struct {
	meter halt.Meter
	by    query.Picker
	// values is room for those of two features or keys.
	values [2][]props.Value
	// after and upTo are the keys that bound the range; nil is no bound.
	after, upTo []byte
	found       map[string]*group
	bytes, room int
}

// groups yields the groups of the features that meet the criteria, in the order of their values.
func (d *dissolving) groups() iter.Seq2[*group, error] {
	passes := func(yield func([]*group, error) bool) {
		chosen, err := query.NewPlanner(d.ctx, d.layer, d.indexes).Subset(&d.criteria)
		if err != nil {
			yield(nil, err)
			return
		}
		g := grouping{meter: halt.On(d.ctx), by: query.NewPicker(d.by), room: query.RoomIn(d.layer)}
		g.values = [2][]props.Value{make([]props.Value, len(d.by)), make([]props.Value, len(d.by))}
		for {
			groups, err := g.pass(&chosen)
			if !yield(groups, err) || err != nil || g.upTo == nil {
				return
			}
			g.after = g.upTo
		}
	}
	return pipeline.Flatten(passes)
}

// pass returns the first groups after g.after. It leaves g.upTo nil if they are the last.
func (g *grouping) pass(chosen *query.Subset) ([]*group, error) {
	g.upTo = nil
	g.found = map[string]*group{}
	g.bytes = 0
	for slot := range chosen.Slots() {
		r, err := query.Read(&g.meter, chosen.Layer, slot)
		if err != nil {
			return nil, err
		}
		g.add(g.keyOf(r), slot)
		if g.bytes <= g.room || len(g.found) < 2 {
			continue
		}
		if err := g.narrow(); err != nil {
			return nil, err
		}
	}
	return g.sorted()
}

func (g *grouping) add(key []byte, slot layer.Slot) {
	if known := g.found[string(key)]; known != nil {
		known.slots = append(known.slots, slot)
		return
	}
	done := g.after != nil && g.compare(key, g.after) <= 0
	if done || (g.upTo != nil && g.compare(key, g.upTo) > 0) {
		return
	}
	added := &group{key: key, slots: []layer.Slot{slot}}
	g.found[string(key)] = added
	g.bytes += added.bytes()
}

// bytes counts the key twice, since the map has a copy.
func (g *group) bytes() int { return groupBytes + 2*len(g.key) }

// narrow drops the last quarter of the groups.
func (g *grouping) narrow() error {
	groups, err := g.sorted()
	if err != nil {
		return err
	}
	kept := len(groups) * 3 / 4
	g.upTo = groups[kept-1].key
	for _, dropped := range groups[kept:] {
		delete(g.found, string(dropped.key))
		g.bytes -= dropped.bytes()
	}
	return nil
}

func (g *grouping) sorted() ([]*group, error) {
	groups := slices.Collect(maps.Values(g.found))
	err := halt.Sort(&g.meter, groups, query.CompareSteps, func(a, b *group) int { return g.compare(a.key, b.key) })
	return groups, err
}

func (g *grouping) keyOf(r page.Record) []byte {
	g.meter.Count(query.CompareSteps * len(g.by.Names))
	g.by.PickFrom(&g.meter, r, g.values[0])
	var key props.Builder
	for i, name := range g.by.Names {
		key.Add(props.AppendString(nil, name), canonical(g.values[0][i]))
	}
	return key.Object()
}

func (g *grouping) compare(a, b []byte) int {
	g.meter.Count(query.CompareSteps*len(g.by.Names) + (len(a)+len(b))/halt.BytesPerStep)
	g.by.Pick(a, g.values[0])
	g.by.Pick(b, g.values[1])
	if order := slices.CompareFunc(g.values[0], g.values[1], cql2.Compare); order != 0 {
		return order
	}
	return bytes.Compare(a, b)
}

// canonical spells equal values alike, such as 1 and 1.0.
func canonical(value props.Value) props.Value {
	switch value.Type() {
	case props.Null:
		return props.Value("null")
	case props.String:
		return props.AppendString(nil, value.Text())
	case props.Number:
		if v, err := strconv.ParseFloat(string(value), 64); err == nil {
			return geo.AppendNumber(nil, v)
		}
	}
	return value
}
