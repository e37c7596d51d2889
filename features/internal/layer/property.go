package layer

import (
	"strings"

	"plat/internal/fault"
	"plat/internal/geometry/measure"
	"plat/internal/props"
)

// Property describes one property over a whole collection.
type Property struct {
	Name string
	// Types lists the JSON Schema types of the values, "null" aside.
	Types []string
	// Format is "date" or "date-time" if every string is one.
	Format string
}

func (col *column) describe() Property {
	p := Property{Name: col.Name}
	for kind := props.Boolean; kind <= props.Object; kind++ {
		coveredByNumber := kind == props.Integer && col.Types[props.Number] > 0
		if col.Types[kind] > 0 && !coveredByNumber {
			p.Types = append(p.Types, kind.String())
		}
	}
	texts := col.Types[props.String]
	switch {
	case texts > 0 && col.Dates == texts:
		p.Format = "date"
	case texts > 0 && col.Timestamps == texts:
		p.Format = "date-time"
	}
	return p
}

// Properties yields the properties that any feature has, in order of first appearance.
func (l *Layer) Properties(yield func(Property) bool) {
	for col := range l.schema.columns.inUse {
		if !yield(col.describe()) {
			return
		}
	}
}

// PropertyNames lists the names of Properties.
func (l *Layer) PropertyNames() []string {
	var names []string
	for col := range l.schema.columns.inUse {
		names = append(names, col.Name)
	}
	return names
}

// queryable returns a property's column, one of numbers for a measure, or nil.
func (l *Layer) queryable(name string) *column {
	col := l.schema.column(name)
	if col == nil && measure.IsName(name) {
		col = &column{Name: name}
		col.Types[props.Number] = 1
	}
	return col
}

// Property describes one property, or fails as CheckProperty does.
func (l *Layer) Property(name string) (Property, error) {
	col := l.queryable(name)
	if col == nil {
		return Property{}, &unknownPropertyError{layer: l, name: name}
	}
	return col.describe(), nil
}

// PropertyTypes lists the types of a property's values, or fails as CheckProperty does.
func (l *Layer) PropertyTypes(name string) ([]props.Type, error) {
	col := l.queryable(name)
	if col == nil {
		return nil, &unknownPropertyError{layer: l, name: name}
	}
	var types []props.Type
	for kind, count := range col.Types {
		if count > 0 {
			types = append(types, props.Type(kind))
		}
	}
	return types, nil
}

// HasOnlyTimes reports whether every value of a property, but null, is an RFC 3339 date or timestamp.
// So it is if there is no such property.
func (l *Layer) HasOnlyTimes(name string) bool {
	col := l.schema.column(name)
	if col == nil {
		return true
	}
	values := 0
	for _, count := range col.Types[props.Null+1:] {
		values += count
	}
	return values == col.Dates+col.Timestamps
}

// NumbersAndText counts a property's values of each.
func (l *Layer) NumbersAndText(name string) (numbers, texts int) {
	if col := l.schema.column(name); col != nil {
		return col.Types[props.Integer] + col.Types[props.Number], col.Types[props.String]
	}
	return 0, 0
}

// unknownPropertyError is worded only when it is read. That takes a search of all the
// names, and callers that try a name in several places drop most such errors.
type unknownPropertyError struct {
	layer *Layer
	name  string
}

var errUnknownProperty = fault.Invalid("there is no such property")

func (e *unknownPropertyError) Error() string { return e.layer.CheckProperty(e.name).Error() }
func (e *unknownPropertyError) Unwrap() error { return errUnknownProperty }

// maxSuggestions is how many properties an error lists.
const maxSuggestions = 20

// CheckProperty refuses a name that no feature has and that is no measure, which is nearly always a slip.
func (l *Layer) CheckProperty(name string) error {
	if l.queryable(name) != nil {
		return nil
	}
	known := l.PropertyNames()
	for _, other := range known {
		if strings.EqualFold(other, name) {
			return fault.Invalid("collection %q has no property %q; did you mean %q?", l.name, name, other)
		}
	}
	if len(known) > maxSuggestions {
		known = append(known[:maxSuggestions], "...")
	}
	return fault.Invalid("collection %q has no property %.100q; it has %.100q", l.name, name, known)
}
