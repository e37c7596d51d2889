package flatgeobuf

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"plat/features"
	"plat/ingest/internal/chunk"
	"plat/ingest/internal/tabulate"
	"plat/internal/fault"
	"plat/internal/geometry/curve"
	"plat/internal/geometry/geo"
	"plat/internal/props"
)

var (
	emptyGeometry = chunk.Kind{
		Name:    "empty-geometry",
		Message: "Empty geometries were written as null, and the empty members of collections were left out.",
	}
	missingHeight = chunk.Kind{
		Name:    "missing-height",
		Message: "In FlatGeobuf all positions have a height or none has, so missing heights were written as 0.",
	}
)

// spellingOf knows one: a date or timestamp in ISO 8601, and no longer than GDAL reads.
func spellingOf(text []byte) tabulate.Spellings {
	if len(text) < len(time.DateOnly) || len(text) > 32 || text[4] != '-' {
		return 0
	}
	for _, layout := range [...]string{time.DateOnly, time.RFC3339, "2006-01-02T15:04:05"} {
		if _, err := time.Parse(layout, string(text)); err == nil {
			return 1
		}
	}
	return 0
}

var dataTypes = [...]dataType{
	tabulate.Text:    typeString,
	tabulate.Boolean: typeBool,
	tabulate.Integer: typeLong,
	tabulate.Real:    typeDouble,
	tabulate.JSON:    typeJSON,
}

// layout is what the header says of the features, and so must be known before any feature is written.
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

// survey reads every record.
func survey(out *chunk.Output) (*layout, error) {
	names := out.Properties
	if len(names) >= maxColumns-1 {
		return nil, fault.Invalid("there are %d properties, more than FlatGeobuf can hold", len(names))
	}
	l := &layout{
		names:   append([]string{idColumn(names)}, names...),
		numbers: map[string]int{},
		extent:  geo.EmptyBox(),
	}
	for i, name := range names {
		l.numbers[name] = i + 1
	}
	found := make([]tabulate.Column, len(l.names))
	kinds := map[geo.Kind]bool{}
	var flat chunk.Warnings
	err := tabulate.Each(out, func(record features.Record) error {
		l.count++
		id, _ := record.ID().MarshalJSON()
		found[0].Add(id, spellingOf)
		for name, value := range props.All(record.Properties()) {
			if number, listed := l.numbers[string(name.Text())]; listed {
				found[number].Add(value, spellingOf)
			}
		}
		g := tabulate.Geometry(record)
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
	for i, column := range found {
		t := dataTypes[column.Type(l.names[i], &l.warnings)]
		if column.Times() != 0 {
			t = typeDateTime
		}
		l.types = append(l.types, t)
	}
	return l, nil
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
