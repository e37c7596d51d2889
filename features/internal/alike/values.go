package alike

import (
	"math"
	"slices"

	"plat/internal/fault"
	"plat/internal/halt"
	"plat/internal/jsonscan"
	"plat/internal/likeness/outline"
	"plat/internal/props"
	"plat/internal/store/page"
)

// readNumber reads what comes next, and reports false unless that is a number that can be compared.
func readNumber(s *jsonscan.Scanner) (float64, bool) {
	if first := s.Peek(); first != '-' && (first < '0' || first > '9') {
		s.AppendValue(nil)
		return 0, false
	}
	v := s.Float()
	if math.Abs(v) < minValue {
		v = 0
	}
	return v, s.Err == nil && math.Abs(v) <= maxValue
}

// propertyReader makes a vector of numeric properties.
type propertyReader struct {
	names   props.Names
	places  map[string]int
	scanner jsonscan.Scanner
}

func placesOf(names []string) map[string]int {
	places := make(map[string]int, len(names))
	for i, name := range names {
		places[name] = i
	}
	return places
}

// fill sets the row, with NaN for what is not a number.
func (r *propertyReader) fill(row []float64, properties []byte) {
	for i := range row {
		row[i] = math.NaN()
	}
	for name, value := range props.All(properties) {
		place, named := r.places[string(name.Text())]
		if !named || !math.IsNaN(row[place]) {
			continue
		}
		r.scanner.Reset(value)
		if v, ok := readNumber(&r.scanner); ok {
			row[place] = v
		}
	}
}

func (r *propertyReader) appendRow(_ *halt.Meter, cells []float64, item *page.Item) ([]float64, error) {
	longer := append(cells, make([]float64, len(r.places))...)
	row := longer[len(cells):]
	r.fill(row, item.WithMeasures(r.names))
	if slices.ContainsFunc(row, math.IsNaN) {
		return cells, nil
	}
	return longer, nil
}

// arrayReader makes a vector of one property's array.
type arrayReader struct {
	name    string
	length  int
	scanner jsonscan.Scanner
}

// appendArray appends an array's numbers, and reports whether it has nothing else.
func (r *arrayReader) appendArray(cells []float64, array props.Value) ([]float64, bool) {
	s := &r.scanner
	s.Reset(array)
	for more := s.Enter('['); more; more = s.More('[') {
		v, ok := readNumber(s)
		if !ok {
			return cells, false
		}
		cells = append(cells, v)
	}
	return cells, true
}

func (r *arrayReader) appendRow(_ *halt.Meter, cells []float64, item *page.Item) ([]float64, error) {
	array := props.Get(item.Properties, r.name)
	if array.Type() != props.Array {
		return cells, nil
	}
	longer, numeric := r.appendArray(cells, array)
	if !numeric {
		return cells, nil
	}
	if length := len(longer) - len(cells); length != r.length {
		return nil, fault.Invalid("the arrays in property %.100q are of unequal length: "+
			"feature %.100s has %d values, and the feature asked about has %d", r.name, item.ID, length, r.length)
	}
	return longer, nil
}

// shapeReader makes a vector of a polygon's outline.
type shapeReader struct {
	fixed     bool
	describer outline.Describer
}

func (r *shapeReader) appendRow(m *halt.Meter, cells []float64, item *page.Item) ([]float64, error) {
	describe := r.describer.AppendTurned
	if r.fixed {
		describe = r.describer.AppendFixed
	}
	cells, _ = describe(m, cells, &item.Geometry)
	return cells, nil
}
