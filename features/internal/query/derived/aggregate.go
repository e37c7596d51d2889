package derived

import (
	"bytes"
	"math"
	"slices"
	"strconv"
	"strings"

	"plat/features/internal/cql2"
	"plat/features/internal/layer"
	"plat/internal/fault"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/measure"
	"plat/internal/halt"
	"plat/internal/props"
	"plat/internal/store/page"
)

// Aggregate sums up a property over many features, by "sum", "mean", "min", "max" or "count".
type Aggregate struct {
	Function, Property string
}

func (a Aggregate) check(l *layer.Layer) error {
	if !slices.Contains([]string{"sum", "mean", "min", "max", "count"}, a.Function) {
		return fault.Invalid("there is no aggregate %.40q; there are sum, mean, min, max and count", a.Function)
	}
	p, err := l.Property(a.Property)
	if err != nil {
		return err
	}
	numeric := len(p.Types) == 0 || slices.Contains(p.Types, "integer") || slices.Contains(p.Types, "number")
	if !numeric && (a.Function == "sum" || a.Function == "mean") {
		return fault.Invalid("%s needs numbers, but property %q is of type %s",
			a.Function, p.Name, strings.Join(p.Types, " or "))
	}
	return nil
}

// Totals accumulates aggregates over one group at a time.
type Totals struct {
	// Names has the name for the number of features, and then one per aggregate.
	Names    []string
	Features int
	running  []accumulator
	// written holds the names, and users gives each property's places in running.
	written map[string]bool
	users   map[string][]int
	// measures is nil unless some of the properties are measures.
	measures props.Names
}

// fewAggregates is the most for which looking each property up is quicker than one pass over them all.
const fewAggregates = 4

// NewTotals checks the aggregates. countName is the name for the number of features.
func NewTotals(l *layer.Layer, countName string, aggregates []Aggregate) (*Totals, error) {
	t := &Totals{Names: []string{countName}, written: map[string]bool{countName: true}, users: map[string][]int{}}
	var measures []string
	for _, a := range aggregates {
		if err := a.check(l); err != nil {
			return nil, err
		}
		name := a.Function + "_" + a.Property
		if !t.Writes(name) {
			t.Names = append(t.Names, name)
			t.written[name] = true
			t.users[a.Property] = append(t.users[a.Property], len(t.running))
			t.running = append(t.running, accumulator{Aggregate: a})
		}
		if measure.IsName(a.Property) {
			measures = append(measures, a.Property)
		}
	}
	t.measures = props.Choose(measures)
	return t, nil
}

// Writes reports whether a total has that name.
func (t *Totals) Writes(name string) bool { return t.written[name] }

// Reset starts the next group.
func (t *Totals) Reset() {
	t.Features = 0
	for i := range t.running {
		t.running[i] = accumulator{Aggregate: t.running[i].Aggregate}
	}
}

// Add takes in a feature.
func (t *Totals) Add(m *halt.Meter, r page.Record) {
	t.Features++
	properties := r.Properties()
	if t.measures != nil {
		item := r.Item()
		m.Count(item.Geometry.Vertices())
		properties = item.WithMeasures(t.measures)
	}
	m.Count(len(properties) / halt.BytesPerStep)
	if len(t.running) > fewAggregates {
		t.addAll(properties)
		return
	}
	for i := range t.running {
		a := &t.running[i]
		if value := props.Get(properties, a.Property); value.Type() != props.Null {
			a.add(value)
		}
	}
}

func (t *Totals) addAll(properties []byte) {
	for name, value := range props.All(properties) {
		for _, i := range t.users[string(name.Text())] {
			a := &t.running[i]
			// Where a name is repeated, its first value counts.
			if a.lastFeature < t.Features && value.Type() != props.Null {
				a.add(value)
			}
			a.lastFeature = t.Features
		}
	}
}

// AddTo returns the properties with the totals after them.
func (t *Totals) AddTo(properties []byte) []byte {
	var out props.Builder
	for name, value := range props.All(properties) {
		if !t.Writes(string(name.Text())) {
			out.Add(name, value)
		}
	}
	out.Add(props.AppendString(nil, t.Names[0]), strconv.AppendInt(nil, int64(t.Features), 10))
	for i := range t.running {
		out.Add(props.AppendString(nil, t.Names[i+1]), t.running[i].result())
	}
	return out.Object()
}

type accumulator struct {
	Aggregate
	// lastFeature is the number of the last feature in which addAll met the property.
	lastFeature int
	values      int64
	// whole is the sum while all values are integers and it fits; sum and lost are a compensated float sum.
	whole      int64
	fractional bool
	sum, lost  float64
	extreme    props.Value
}

func (a *accumulator) add(value props.Value) {
	switch a.Function {
	case "min", "max":
		if a.values == 0 || a.beatenBy(value) {
			a.extreme = bytes.Clone(value)
		}
	case "sum", "mean":
		kind := value.Type()
		if kind != props.Integer && kind != props.Number {
			return
		}
		a.addWhole(value, kind)
		a.addFloat(value)
	}
	a.values++
}

func (a *accumulator) beatenBy(value props.Value) bool {
	order := cql2.Compare(value, a.extreme)
	if a.Function == "min" {
		return order < 0
	}
	return order > 0
}

func (a *accumulator) addWhole(value props.Value, kind props.Type) {
	if a.fractional || kind != props.Integer {
		a.fractional = true
		return
	}
	n, err := strconv.ParseInt(string(value), 10, 64)
	overflowed := (a.whole+n > a.whole) != (n > 0)
	a.whole += n
	a.fractional = err != nil || overflowed
}

// addFloat uses Neumaier's summation, so that the order of the features hardly matters.
func (a *accumulator) addFloat(value props.Value) {
	v, _ := strconv.ParseFloat(string(value), 64) // Out of range is infinite, and ends as null.
	sum := a.sum + v
	if math.Abs(a.sum) >= math.Abs(v) {
		a.lost += a.sum - sum + v
	} else {
		a.lost += v - sum + a.sum
	}
	a.sum = sum
}

func (a *accumulator) result() props.Value {
	sum := a.sum + a.lost
	switch {
	case a.Function == "count":
		return strconv.AppendInt(nil, a.values, 10)
	case a.extreme != nil:
		return a.extreme
	case a.values == 0 || math.IsNaN(sum) || math.IsInf(sum, 0):
		return props.Value("null")
	case a.Function == "mean":
		return geo.AppendNumber(nil, sum/float64(a.values))
	case a.fractional:
		return geo.AppendNumber(nil, sum)
	}
	return strconv.AppendInt(nil, a.whole, 10)
}
