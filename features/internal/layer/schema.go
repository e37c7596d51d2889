package layer

import (
	"maps"
	"slices"
	"strings"

	"plat/internal/geometry/geo"
	"plat/internal/props"
	"plat/internal/store/page"
)

// Schema counts values by property and type, so that it stays exact through deletes.
type Schema struct {
	Columns []column `json:"properties"`
	// Kinds counts the features by geometry kind.
	Kinds [geo.KindCollection + 1]int `json:"geometries"`

	byName map[string]int
}

type column struct {
	Name       string                `json:"name"`
	Types      [props.Object + 1]int `json:"types"`
	Dates      int                   `json:"dates,omitempty"`
	Timestamps int                   `json:"timestamps,omitempty"`
}

func (col *column) inUse() bool { return col.Types != [len(col.Types)]int{} }

// NewSchema returns the schema of no features.
func NewSchema() *Schema { return &Schema{byName: map[string]int{}} }

// Has reports whether any feature has the property.
func (s *Schema) Has(name string) bool {
	i, known := s.byName[name]
	return known && s.Columns[i].inUse()
}

// clone returns a copy to change, without the properties that have gone out of use.
func (s *Schema) clone() *Schema {
	unused := func(col column) bool { return !col.inUse() }
	c := &Schema{Kinds: s.Kinds, Columns: slices.DeleteFunc(slices.Clone(s.Columns), unused)}
	if s.byName != nil && len(c.Columns) == len(s.byName) {
		c.byName = maps.Clone(s.byName)
		return c
	}
	c.byName = make(map[string]int, len(c.Columns))
	for i := range c.Columns {
		c.byName[c.Columns[i].Name] = i
	}
	return c
}

func (s *Schema) equal(other *Schema) bool {
	return s.Kinds == other.Kinds && slices.Equal(s.Columns, other.Columns)
}

// sameCounts is equal, but for the order of the properties.
func (s *Schema) sameCounts(other *Schema) bool { return s.sorted().equal(other.sorted()) }

// sorted returns a copy that is good only for comparing.
func (s *Schema) sorted() *Schema {
	c := s.clone()
	slices.SortFunc(c.Columns, func(a, b column) int { return strings.Compare(a.Name, b.Name) })
	return c
}

// Count adds a feature (+1) or takes it away (-1).
func (s *Schema) Count(item *page.Item, sign int) {
	s.Kinds[item.Geometry.Kind] += sign
	next := 0
	for name, value := range props.All(item.Properties) {
		// Features mostly list their properties in one order.
		text := name.Text()
		if next >= len(s.Columns) || s.Columns[next].Name != string(text) {
			next = s.place(text)
		}
		s.Columns[next].count(value, sign)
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
	for _, from := range more.Columns {
		place := s.place([]byte(from.Name))
		to := &s.Columns[place]
		to.Dates += from.Dates
		to.Timestamps += from.Timestamps
		for kind, count := range from.Types {
			to.Types[kind] += count
		}
	}
}

// place returns where a property's column is, and adds it if it is new.
func (s *Schema) place(name []byte) int {
	i, known := s.byName[string(name)]
	if !known {
		i = len(s.Columns)
		s.Columns = append(s.Columns, column{Name: string(name)})
		s.byName[s.Columns[i].Name] = i
	}
	return i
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
