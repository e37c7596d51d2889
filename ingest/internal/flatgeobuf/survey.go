package flatgeobuf

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"plat/features"
	"plat/ingest/internal/chunk"
	"plat/internal/fault"
	"plat/internal/geometry/curve"
	"plat/internal/geometry/geo"
	"plat/internal/props"
)

var (
	mixedTypes = chunk.Kind{
		Name:    "mixed-types",
		Message: "A FlatGeobuf column has one type, so properties whose values are of several types became text.",
	}
	numberAsText = chunk.Kind{
		Name:    "number-as-text",
		Message: "Properties with numbers that no numeric column holds exactly became JSON text.",
	}
	emptyGeometry = chunk.Kind{
		Name:    "empty-geometry",
		Message: "Empty geometries were written as null, and the empty members of collections were left out.",
	}
	missingHeight = chunk.Kind{
		Name:    "missing-height",
		Message: "In FlatGeobuf all positions have a height or none has, so missing heights were written as 0.",
	}
)

// sorts is a set of the sorts of value that a property has.
type sorts uint8

const (
	booleans sorts = 1 << iota
	// A double holds any of smallIntegers, and only a long holds largeIntegers. Neither holds hugeNumbers.
	smallIntegers
	largeIntegers
	fractions
	hugeNumbers
	times
	texts
	structures

	numbers = smallIntegers | largeIntegers | fractions | hugeNumbers
)

func sortOf(value props.Value) sorts {
	switch value.Type() {
	case props.Null:
		return 0
	case props.Boolean:
		return booleans
	case props.Integer:
		n, err := strconv.ParseInt(string(value), 10, 64)
		if err != nil {
			return hugeNumbers
		}
		if n < -1<<53 || n > 1<<53 {
			return largeIntegers
		}
		return smallIntegers
	case props.Number:
		if _, err := strconv.ParseFloat(string(value), 64); err != nil {
			return hugeNumbers
		}
		return fractions
	case props.String:
		if isTime(value[1 : len(value)-1]) {
			return times
		}
		return texts
	default:
		return structures
	}
}

// isTime reports whether text is a date or timestamp in ISO 8601, and no longer than GDAL reads.
func isTime(text []byte) bool {
	if len(text) < len(time.DateOnly) || len(text) > 32 || text[4] != '-' {
		return false
	}
	for _, layout := range [...]string{time.DateOnly, time.RFC3339, "2006-01-02T15:04:05"} {
		if _, err := time.Parse(layout, string(text)); err == nil {
			return true
		}
	}
	return false
}

// dataType returns the type for a column, and a warning if its values change theirs in it.
func (s sorts) dataType() (dataType, *chunk.Kind) {
	within := func(allowed sorts) bool { return s&^allowed == 0 }
	switch {
	case s == booleans:
		return typeBool, nil
	case s == times:
		return typeDateTime, nil
	case within(times | texts):
		return typeString, nil
	case within(smallIntegers | largeIntegers):
		return typeLong, nil
	case within(smallIntegers | fractions):
		return typeDouble, nil
	case within(numbers):
		return typeJSON, &numberAsText
	case s&structures != 0:
		return typeJSON, nil
	default:
		return typeString, &mixedTypes
	}
}

// layout is what the header says of a collection, and so must be known before any feature is written.
type layout struct {
	// names and types describe the columns. The first has the ids, and numbers has the place of each other.
	names   []string
	types   []dataType
	numbers map[string]int
	// geometryType is 0 if the features differ in it.
	geometryType curve.Type
	heights      bool
	extent       geo.Box
	count        int
	warnings     chunk.Warnings
}

// survey reads the whole collection.
func survey(out *chunk.Output) (*layout, error) {
	names := out.Collection.PropertyNames()
	if len(names) >= maxColumns-1 {
		return nil, fault.Invalid("the collection has %d properties, more than FlatGeobuf can hold", len(names))
	}
	l := &layout{
		names:   append([]string{idColumn(names)}, names...),
		numbers: map[string]int{},
		extent:  geo.EmptyBox(),
	}
	for i, name := range names {
		l.numbers[name] = i + 1
	}
	found := make([]sorts, len(l.names))
	kinds := map[geo.Kind]bool{}
	var flat chunk.Warnings
	err := eachRecord(out, func(record features.Record) error {
		l.count++
		id, _ := record.ID().MarshalJSON()
		found[0] |= sortOf(id)
		for name, value := range props.All(record.Properties()) {
			number, err := l.number(name)
			if err != nil {
				return err
			}
			found[number] |= sortOf(value)
		}
		g := geometryOf(record)
		if g.Vertices() > 0 {
			kinds[g.Kind] = true
		}
		l.surveyGeometry(g, idPlace(record.ID()), &flat)
		return nil
	})
	if err != nil {
		return nil, err
	}
	if l.heights {
		l.warnings.Merge(flat)
	}
	if len(kinds) == 1 {
		for kind := range kinds {
			l.geometryType = curve.TypeOf(kind)
		}
	}
	for i, s := range found {
		t, loss := s.dataType()
		l.types = append(l.types, t)
		if loss != nil {
			l.warnings.Add(*loss, chunk.Text(fmt.Sprintf("%.80q", l.names[i])))
		}
	}
	return l, nil
}

// number returns the column of a property, whose name is a JSON string.
func (l *layout) number(name props.Value) (int, error) {
	number, listed := l.numbers[string(name.Text())]
	if !listed {
		return 0, fault.Invalid("the collection has too many different properties for a table, such as %.80s", name)
	}
	return number, nil
}

// surveyGeometry warns in flat of what matters only if some other position has a height.
func (l *layout) surveyGeometry(g *geo.Geometry, place idPlace, flat *chunk.Warnings) {
	if g.Kind == geo.KindNone {
		return
	}
	l.extent = l.extent.Union(g.Bounds())
	if hasEmptyPart(g) {
		l.warnings.Add(emptyGeometry, place)
	}
	lacksHeight := false
	g.Each(func(part *geo.Geometry) {
		l.heights = l.heights || len(part.Z) > 0
		lacksHeight = lacksHeight || len(part.Z) < len(part.XY) || slices.ContainsFunc(part.Z, math.IsNaN)
	})
	if lacksHeight {
		flat.Add(missingHeight, place)
	}
}

func hasEmptyPart(g *geo.Geometry) bool {
	for i := range g.Members {
		if hasEmptyPart(&g.Members[i]) {
			return true
		}
	}
	return len(g.XY) == 0 && len(g.Members) == 0
}

// idColumn returns a name that no property has in any letter case, which GDAL does not tell apart.
func idColumn(properties []string) string {
	name := "id"
	for slices.ContainsFunc(properties, func(taken string) bool { return strings.EqualFold(taken, name) }) {
		name = "_" + name
	}
	return name
}

// idPlace names a feature in a warning.
type idPlace features.ID

func (id idPlace) String() string { return fmt.Sprintf("feature %.80s", features.ID(id).String()) }
