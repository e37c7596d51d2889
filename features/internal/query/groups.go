package query

import (
	"bytes"
	"context"
	"maps"
	"slices"
	"strconv"

	"plat/features/internal/cql2"
	"plat/features/internal/layer"
	"plat/internal/geometry/geo"
	"plat/internal/props"
)

// group is the features that agree in some properties.
type group struct {
	// key is those properties, as an object.
	key   []byte
	slots []layer.Slot
}

// findGroups groups the features that meet the criteria, and sorts the groups by their values.
func findGroups(ctx context.Context, l *layer.Layer, cr criteria, by []string) ([]*group, error) {
	chosen, err := findSubset(ctx, l, cr)
	if err != nil {
		return nil, err
	}
	found := map[string]*group{}
	for slot := range chosen.slots() {
		r, err := l.Record(slot)
		if err != nil {
			return nil, err
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		key := groupKey(r.Properties(), by)
		g := found[string(key)]
		if g == nil {
			g = &group{key: key}
			found[string(key)] = g
		}
		g.slots = append(g.slots, slot)
	}
	return slices.SortedFunc(maps.Values(found), func(a, b *group) int { return compareKeys(a.key, b.key, by) }), nil
}

func groupKey(properties []byte, by []string) []byte {
	var key props.Builder
	for _, name := range by {
		key.Add(props.AppendString(nil, name), canonical(props.Get(properties, name)))
	}
	return key.Object()
}

func compareKeys(a, b []byte, by []string) int {
	for _, name := range by {
		if order := cql2.Compare(props.Get(a, name), props.Get(b, name)); order != 0 {
			return order
		}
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
