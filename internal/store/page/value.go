package page

import (
	"plat/internal/geometry/measure"
	"plat/internal/props"
)

// Value returns a property as [props.Get] does, or else the measure of that name.
func (r Record) Value(name string) props.Value {
	value := props.Get(r.Properties(), name)
	if value != nil || !measure.IsName(name) {
		return value
	}
	item := r.Item()
	return measure.AsJSON(name, &item.Geometry)
}

// Value is as for a Record.
func (it *Item) Value(name string) props.Value {
	value := props.Get(it.Properties, name)
	if value != nil || !measure.IsName(name) {
		return value
	}
	return measure.AsJSON(name, &it.Geometry)
}

// WithMeasures returns the item's properties, followed by each measure that is among the names and not among those.
func (it *Item) WithMeasures(names props.Names) []byte {
	properties := it.Properties
	for _, name := range [...]string{measure.AreaName, measure.LengthName} {
		_, wanted := names[name]
		if !wanted || props.Get(properties, name) != nil {
			continue
		}
		var out props.Builder
		for key, value := range props.All(properties) {
			out.Add(key, value)
		}
		out.Add(props.AppendString(nil, name), measure.AsJSON(name, &it.Geometry))
		properties = out.Object()
	}
	return properties
}
