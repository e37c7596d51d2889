package query

import (
	"plat/internal/geometry/measure"
	"plat/internal/halt"
	"plat/internal/props"
	"plat/internal/store/page"
)

// fewNames is how many properties are found sooner one by one than in one pass over all.
const fewNames = 3

// picker finds the values of some properties, in a time that does not grow with both their number and the row's.
type picker struct {
	names []string
	// places has each name's places among them. It is nil if they are few.
	places map[string][]int
	// measures has the places of the names that are measures.
	measures []int
}

func newPicker(names []string) picker {
	p := picker{names: names}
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

// pickFrom fills in a value for each name, as [page.Record.Value] would.
func (p *picker) pickFrom(m *halt.Meter, r page.Record, values []props.Value) {
	m.Count(len(r.Properties()) / halt.BytesPerStep)
	p.pick(r.Properties(), values)
	for _, i := range p.measures {
		if !m.Stops(r.Bytes() / halt.BytesPerStep) {
			values[i] = r.Value(p.names[i])
		}
	}
}

// pick fills in a value for each name, as [props.Get] would.
func (p *picker) pick(properties []byte, values []props.Value) {
	if p.places == nil {
		for i, name := range p.names {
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
