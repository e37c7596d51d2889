package alike

import (
	"cmp"
	"slices"

	"plat/features/internal/layer"
	"plat/internal/fault"
	"plat/internal/geometry/geo"
	"plat/internal/props"
	"plat/internal/store/page"
)

// The choices of [Terms].
const (
	ByValues = "values"
	ByShape  = "shape"
	ByRoute  = "route"

	ScaleZ    = "z"
	ScaleRank = "rank"
	ScaleNone = "none"
)

const (
	maxDimensions = 4096
	// Values and weights keep within these magnitudes, so that no sum of their squares overflows or vanishes.
	minValue, maxValue   = 1e-100, 1e100
	minWeight, maxWeight = 1e-12, 1e12
)

// Terms say what likeness is. What is empty has its default.
type Terms struct {
	By      string
	Values  []string
	Scale   string
	Cosine  bool
	Weights []float64
	// Fixed makes a shape's orientation count.
	Fixed bool
	// Least puts the least alike first.
	Least bool
}

// settle checks the terms, and fills in what to compare by.
func (t *Terms) settle(l *layer.Layer, like *page.Item) error {
	if t.By == "" {
		t.By = defaultLikeness(t.Values, &like.Geometry)
	}
	switch t.By {
	case "":
		return fault.Invalid("the feature asked about has %s, which has no shape or route; "+
			"name the properties to compare in values", describeKind(like.Geometry.Kind))
	case ByValues, ByShape, ByRoute:
	default:
		return fault.Invalid("by is %.40q; it must be values, shape or route", t.By)
	}
	if t.Fixed && t.By != ByShape {
		return fault.Invalid("orientation is for shapes, and this search is by %s", t.By)
	}
	if t.By == ByValues {
		return t.checkValues(l)
	}
	if len(t.Values) > 0 || t.Scale != "" || t.Cosine || len(t.Weights) > 0 {
		return fault.Invalid("values, scale, metric and weights are for a search by values, and this one is by %s", t.By)
	}
	return nil
}

func defaultLikeness(values []string, g *geo.Geometry) string {
	switch {
	case values != nil:
		return ByValues
	case g.Kind.Dimension() == 2 || g.Kind == geo.KindCollection:
		return ByShape
	case g.Kind.Dimension() == 1:
		return ByRoute
	}
	return ""
}

func describeKind(kind geo.Kind) string {
	if kind == geo.KindNone {
		return "a null geometry"
	}
	return "a " + kind.String()
}

func (t *Terms) checkValues(l *layer.Layer) error {
	if len(t.Values) == 0 {
		return fault.Invalid("a search by values needs values: numeric properties, or one that holds an array of numbers")
	}
	if len(t.Values) > maxDimensions {
		return fault.Invalid("values names %d properties; the most is %d", len(t.Values), maxDimensions)
	}
	if !slices.Contains([]string{"", ScaleZ, ScaleRank, ScaleNone}, t.Scale) {
		return fault.Invalid("scale is %.40q; it must be z, rank or none", t.Scale)
	}
	for _, w := range t.Weights {
		if w != 0 && !(w >= minWeight && w <= maxWeight) {
			return fault.Invalid("a weight is %v; each must be 0, or from %g to %g", w, minWeight, maxWeight)
		}
	}
	if len(t.Weights) > 0 && slices.Max(t.Weights) == 0 {
		return fault.Invalid("every weight is 0, which leaves nothing to compare")
	}
	named := make(map[string]bool, len(t.Values))
	for _, name := range t.Values {
		if named[name] {
			return fault.Invalid("values names %.100q twice; to make it count for more, give weights", name)
		}
		named[name] = true
		if err := checkNumeric(l, name, len(t.Values) == 1); err != nil {
			return err
		}
	}
	return nil
}

func checkNumeric(l *layer.Layer, name string, alone bool) error {
	if l.Len() == 0 {
		return nil
	}
	types, err := l.PropertyTypes(name)
	if err != nil {
		return err
	}
	hasArrays := slices.Contains(types, props.Array)
	switch {
	case slices.ContainsFunc(types, isNumber), hasArrays && alone:
		return nil
	case hasArrays:
		return fault.Invalid("property %.100q holds arrays, and so must be the only one in values", name)
	}
	return fault.Invalid("property %.100q is never a number in collection %q; it holds %s values",
		name, l.Name(), types[len(types)-1])
}

// scale is the one to use for vectors that are, or are not, an array's.
func (t *Terms) scale(array bool) string {
	if array || t.By == ByShape {
		return cmp.Or(t.Scale, ScaleNone)
	}
	return cmp.Or(t.Scale, ScaleZ)
}

// weights returns one for each dimension. An array may have one for all of its values.
func (t *Terms) weights(dimensions int) ([]float64, error) {
	switch {
	case len(t.Weights) == 0:
		return slices.Repeat([]float64{1}, dimensions), nil
	case len(t.Weights) == dimensions:
		return slices.Clone(t.Weights), nil
	case len(t.Weights) == len(t.Values):
		return slices.Repeat(t.Weights, dimensions), nil
	}
	return nil, fault.Invalid("weights must have one for each value, which is %d, but it has %d", dimensions, len(t.Weights))
}

// checkGeometries refuses a layer in which no feature could be compared, which is a slip.
func checkGeometries(l *layer.Layer, by string, kinds ...geo.Kind) error {
	for _, kind := range kinds {
		if l.Len() == 0 || l.Schema().Kinds[kind] > 0 {
			return nil
		}
	}
	return fault.Invalid("collection %q has no %s, so its features cannot be compared by %s", l.Name(), kinds[0], by)
}
