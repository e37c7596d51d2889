package alike

import (
	"context"
	"math"
	"slices"

	"plat/internal/fault"
	"plat/internal/geometry/geo"
	"plat/internal/halt"
	"plat/internal/props"
)

// subject is the vector of the feature asked about, and the way to make those of the others.
type subject struct {
	vector    []float64
	isArray   bool
	newReader func() reader[float64]
}

func (s *Search) subject(ctx context.Context) (subject, error) {
	if s.By == ByShape {
		return s.shapeSubject(ctx)
	}
	name := s.Values[0]
	properties := s.Like.WithMeasures(props.Choose(s.Values))
	first := props.Get(properties, name)
	if err := s.checkForm(name, first.Type()); err != nil {
		return subject{}, err
	}
	if len(s.Values) == 1 && first.Type() == props.Array {
		return arraySubject(name, first)
	}
	return propertySubject(s.Values, properties)
}

// checkForm refuses an array where the layer has only numbers, and the reverse.
func (s *Search) checkForm(name string, given props.Type) error {
	types, _ := s.Layer.PropertyTypes(name) // Only an empty layer can lack it.
	switch {
	case given == props.Array && len(types) > 0 && !slices.Contains(types, props.Array):
		return fault.Invalid("property %.100q holds numbers, but in the feature asked about it is an array", name)
	case isNumber(given) && len(types) > 0 && !slices.ContainsFunc(types, isNumber):
		return fault.Invalid("property %.100q holds arrays, but in the feature asked about it is a number", name)
	}
	return nil
}

func isNumber(t props.Type) bool { return t == props.Integer || t == props.Number }

func (s *Search) shapeSubject(ctx context.Context) (subject, error) {
	newReader := func() reader[float64] { return (&shapeReader{fixed: s.Fixed}).appendRow }
	meter := halt.On(ctx)
	vector, _ := newReader()(&meter, nil, s.Like) // It cannot fail.
	if err := meter.Err(); err != nil {
		return subject{}, err
	}
	if len(vector) == 0 {
		return subject{}, fault.Invalid("the feature asked about has %s with no area, and so no shape to compare",
			describeKind(s.Like.Geometry.Kind))
	}
	err := checkGeometries(s.Layer, ByShape, geo.KindPolygon, geo.KindMultiPolygon, geo.KindCollection)
	return subject{vector: vector, newReader: newReader}, err
}

func arraySubject(name string, array props.Value) (subject, error) {
	vector, numeric := new(arrayReader).appendArray(nil, array)
	if !numeric {
		return subject{}, fault.Invalid("in the feature asked about, item %d of property %.100q is not a number within ±%g",
			len(vector)+1, name, maxValue)
	}
	if len(vector) == 0 || len(vector) > maxDimensions {
		return subject{}, fault.Invalid("in the feature asked about, property %.100q has %d values; it must have 1 to %d",
			name, len(vector), maxDimensions)
	}
	length := len(vector)
	newReader := func() reader[float64] { return (&arrayReader{name: name, length: length}).appendRow }
	return subject{vector: vector, isArray: true, newReader: newReader}, nil
}

func propertySubject(names []string, properties []byte) (subject, error) {
	places := placesOf(names)
	vector := make([]float64, len(names))
	(&propertyReader{places: places}).fill(vector, properties)
	if i := slices.IndexFunc(vector, math.IsNaN); i >= 0 {
		value := props.Get(properties, names[i])
		if len(value) == 0 {
			return subject{}, fault.Invalid("the feature asked about has no property %.100q", names[i])
		}
		return subject{}, fault.Invalid("in the feature asked about, property %.100q is %.40s, not a number within ±%g",
			names[i], []byte(value), maxValue)
	}
	chosen := props.Choose(names)
	newReader := func() reader[float64] { return (&propertyReader{names: chosen, places: places}).appendRow }
	return subject{vector: vector, newReader: newReader}, nil
}
