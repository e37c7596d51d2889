package layer

import (
	"encoding/json"
	"slices"
	"strings"

	"plat/internal/geometry/geo"
	"plat/internal/props"
	"plat/internal/store/page"
)

// Schema counts values by property and type, so that it stays exact through deletes.
type Schema struct {
	// Kinds counts the features by geometry kind.
	Kinds   kindCounts
	columns columns
}

type kindCounts = [geo.KindCollection + 1]int

// schemaDocument is a schema as it is stored.
type schemaDocument struct {
	Columns []column   `json:"properties"`
	Kinds   kindCounts `json:"geometries"`
}

type column struct {
	Name       string                `json:"name"`
	Types      [props.Object + 1]int `json:"types"`
	Dates      int                   `json:"dates,omitempty"`
	Timestamps int                   `json:"timestamps,omitempty"`
}

func (col *column) inUse() bool { return col.Types != [len(col.Types)]int{} }

// NewSchema returns the schema of no features.
func NewSchema() *Schema { return new(Schema) }

// Has reports whether any feature has the property.
func (s *Schema) Has(name string) bool { return s.column(name) != nil }

// column returns nil unless a feature has the property.
func (s *Schema) column(name string) *column {
	place, known := s.columns.find(name)
	if !known || !s.columns.at(place).inUse() {
		return nil
	}
	return s.columns.at(place)
}

// clone returns a copy to change, after which s must not change.
func (s *Schema) clone() *Schema { return &Schema{Kinds: s.Kinds, columns: s.columns.clone()} }

// list copies the columns that are in use.
func (s *Schema) list() []column {
	list := make([]column, 0, s.columns.count)
	for col := range s.columns.inUse {
		list = append(list, *col)
	}
	return list
}

// MarshalJSON returns the schema as it is stored.
func (s *Schema) MarshalJSON() ([]byte, error) {
	return json.Marshal(schemaDocument{Columns: s.list(), Kinds: s.Kinds})
}

// UnmarshalJSON reads a stored schema.
func (s *Schema) UnmarshalJSON(text []byte) error {
	var stored schemaDocument
	if err := json.Unmarshal(text, &stored); err != nil {
		return err
	}
	*s = Schema{Kinds: stored.Kinds}
	for _, col := range stored.Columns {
		if col.inUse() {
			s.columns.add(col)
		}
	}
	s.columns.tidy()
	return nil
}

func (s *Schema) equal(other *Schema) bool {
	return s.Kinds == other.Kinds && slices.Equal(s.list(), other.list())
}

// sameCounts is equal, but for the order of the properties.
func (s *Schema) sameCounts(other *Schema) bool {
	return s.Kinds == other.Kinds && slices.Equal(s.sorted(), other.sorted())
}

func (s *Schema) sorted() []column {
	list := s.list()
	slices.SortFunc(list, func(a, b column) int { return strings.Compare(a.Name, b.Name) })
	return list
}

// Count adds a feature (+1) or takes it away (-1).
func (s *Schema) Count(item *page.Item, sign int) {
	s.Kinds[item.Geometry.Kind] += sign
	t := &s.columns
	next := 0
	for name, value := range props.All(item.Properties) {
		// Features mostly list their properties in one order. A column out of use may be a retired one.
		text := name.Text()
		guessed := next < t.count && t.at(next).Name == string(text) && t.at(next).inUse()
		if !guessed {
			next = t.place(text)
		}
		col := t.edit(next)
		col.count(value, sign)
		if sign < 0 && !col.inUse() {
			t.emptied = append(t.emptied, next)
		}
		next++
	}
}

func (col *column) count(value props.Value, sign int) {
	kind := value.Type()
	col.Types[kind] += sign
	if kind != props.String {
		return
	}
	_, dateOnly, isTime := props.ParseTime(value[1 : len(value)-1])
	switch {
	case isTime && dateOnly:
		col.Dates += sign
	case isTime:
		col.Timestamps += sign
	}
}

func (s *Schema) merge(more *Schema) {
	for kind, count := range more.Kinds {
		s.Kinds[kind] += count
	}
	for from := range more.columns.inUse {
		place := s.columns.place([]byte(from.Name))
		to := s.columns.edit(place)
		to.Dates += from.Dates
		to.Timestamps += from.Timestamps
		for kind, count := range from.Types {
			to.Types[kind] += count
		}
	}
	s.columns.tidy()
}

// GeometryTypes lists the GeoJSON types in use.
func (s *Schema) GeometryTypes() []string {
	var names []string
	for kind := geo.KindPoint; kind <= geo.KindCollection; kind++ {
		if s.Kinds[kind] > 0 {
			names = append(names, kind.String())
		}
	}
	return names
}
