package features

import (
	"bytes"
	"math"
	"slices"
	"strconv"
	"strings"

	"plat/features/internal/cql2"
	"plat/internal/fault"
	"plat/internal/geometry/geo"
	"plat/internal/props"
)

// Aggregate sums up a property over many features. The result is the property
// Function_Property. As in SQL, nulls are passed over, and no values give null.
type Aggregate struct {
	// Function is "sum", "mean", "min", "max" or "count".
	Function, Property string
}

// totals accumulates aggregates over one group at a time.
type totals struct {
	// names has the name for the number of features, and then one per aggregate.
	names    []string
	features int
	running  []accumulator
}

type accumulator struct {
	Aggregate
	values int64
	// whole is the sum while all values are integers and it fits; sum and lost are a compensated float sum.
	whole      int64
	fractional bool
	sum, lost  float64
	extreme    props.Value
}

func (c *Collection) newTotals(countName string, aggregates []Aggregate) (*totals, error) {
	t := &totals{names: []string{countName}}
	for _, a := range aggregates {
		if !slices.Contains([]string{"sum", "mean", "min", "max", "count"}, a.Function) {
			return nil, fault.Invalid("there is no aggregate %.40q; there are sum, mean, min, max and count", a.Function)
		}
		p, err := c.Property(a.Property)
		if err != nil {
			return nil, err
		}
		numeric := len(p.Types) == 0 || slices.Contains(p.Types, "integer") || slices.Contains(p.Types, "number")
		if !numeric && (a.Function == "sum" || a.Function == "mean") {
			return nil, fault.Invalid("%s needs numbers, but property %q is of type %s", a.Function, p.Name, strings.Join(p.Types, " or "))
		}
		if name := a.Function + "_" + a.Property; !slices.Contains(t.names, name) {
			t.names, t.running = append(t.names, name), append(t.running, accumulator{Aggregate: a})
		}
	}
	return t, nil
}

func (t *totals) reset() {
	t.features = 0
	for i := range t.running {
		t.running[i] = accumulator{Aggregate: t.running[i].Aggregate}
	}
}

func (t *totals) add(properties []byte) {
	t.features++
	for i := range t.running {
		if value := props.Get(properties, t.running[i].Property); value.Type() != props.Null {
			t.running[i].add(value)
		}
	}
}

// addTo returns the properties with the totals after them.
func (t *totals) addTo(properties []byte) []byte {
	var out props.Builder
	for name, value := range props.All(properties) {
		if !slices.Contains(t.names, string(name.Text())) {
			out.Add(name, value)
		}
	}
	out.Add(props.AppendString(nil, t.names[0]), strconv.AppendInt(nil, int64(t.features), 10))
	for i := range t.running {
		out.Add(props.AppendString(nil, t.names[i+1]), t.running[i].result())
	}
	return out.Object()
}

func (a *accumulator) add(value props.Value) {
	switch kind := value.Type(); a.Function {
	case "min", "max":
		if order := cql2.Compare(value, a.extreme); a.values == 0 || order != 0 && (order < 0) == (a.Function == "min") {
			a.extreme = bytes.Clone(value)
		}
	case "sum", "mean":
		if kind != props.Integer && kind != props.Number {
			return
		}
		a.addNumber(value, kind == props.Integer)
	}
	a.values++
}

func (a *accumulator) addNumber(value props.Value, integer bool) {
	if a.fractional = a.fractional || !integer; !a.fractional {
		n, err := strconv.ParseInt(string(value), 10, 64)
		overflowed := (a.whole+n > a.whole) != (n > 0)
		a.whole, a.fractional = a.whole+n, err != nil || overflowed
	}
	// Neumaier's summation, so that the order of the features hardly matters.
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
	case a.values == 0 || !(math.Abs(sum) <= math.MaxFloat64):
		return props.Value("null")
	case a.Function == "mean":
		return geo.AppendNumber(nil, sum/float64(a.values))
	case a.fractional:
		return geo.AppendNumber(nil, sum)
	}
	return strconv.AppendInt(nil, a.whole, 10)
}
