package query

import (
	"plat/internal/geometry/measure"
	"plat/internal/halt"
	"plat/internal/props"
	"plat/internal/store/page"
)

// fewNames is how many properties are found sooner one by one than in one pass over all.
const fewNames = 3

// Picker finds the values of some properties, in a time that does not grow with both their number and the row's.
type Picker struct {
	Names []string
	// places has each name's places among them. It is nil if they are few.
	places map[string][]int
	// measures has the places of the names that are measures.
	measures []int
}

// NewPicker keeps the names.
func NewPicker(names []string) Picker {
	p := Picker{Names: names}
	for i, name := range names {
		if measure.IsName(name) {
			p.measures = append(p.measures, i)
		}
	}
	if len(names) <= fewNames {
		return p
	}
	p.places = map[string][]int{}
	for i, name := range names {
		p.places[name] = append(p.places[name], i)
	}
	return p
}

// PickFrom fills in a value for each name, as [page.Record.Value] would.
func (p *Picker) PickFrom(m *halt.Meter, r page.Record, values []props.Value) {
	m.Count(len(r.Properties()) / halt.BytesPerStep)
	p.Pick(r.Properties(), values)
	for _, i := range p.measures {
		if !m.Stops(r.Bytes() / halt.BytesPerStep) {
			values[i] = r.Value(p.Names[i])
		}
	}
}

// Pick fills in a value for each name, as [props.Get] would.
func (p *Picker) Pick(properties []byte, values []props.Value) {
	if p.places == nil {
		for i, name := range p.Names {
			values[i] = props.Get(properties, name)
		}
		return
	}
	clear(values)
	for name, value := range props.All(properties) {
		places := p.places[string(name.Text())]
		if len(places) == 0 || values[places[0]] != nil {
			continue
		}
		for _, i := range places {
			values[i] = value
		}
	}
}
