package features

import (
	"maps"
	"slices"
	"strings"

	"plat/internal/fault"
	"plat/internal/geometry/geo"
	"plat/internal/props"
	"plat/internal/store/page"
)

// Property describes one property over a whole collection.
type Property struct {
	Name string
	// Types lists the JSON Schema types of the values, "null" aside. It has
	// "number" rather than both that and "integer".
	Types []string
	// Format is "date" or "date-time" if every string is one.
	Format string
}

// Properties lists the properties that any feature has, in order of first appearance.
func (c *Collection) Properties() []Property {
	var list []Property
	for i := range c.schema.Columns {
		if col := &c.schema.Columns[i]; col.inUse() {
			list = append(list, col.describe())
		}
	}
	return list
}

// schema counts values by property and type, so that it stays exact through deletes.
type schema struct {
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

func (col *column) describe() Property {
	p := Property{Name: col.Name}
	for kind := props.Boolean; kind <= props.Object; kind++ {
		if col.Types[kind] > 0 && (kind != props.Integer || col.Types[props.Number] == 0) {
			p.Types = append(p.Types, kind.String())
		}
	}
	if texts := col.Types[props.String]; texts > 0 && col.Dates == texts {
		p.Format = "date"
	} else if texts > 0 && col.Timestamps == texts {
		p.Format = "date-time"
	}
	return p
}

func (s *schema) has(name string) bool {
	i, known := s.byName[name]
	return known && s.Columns[i].inUse()
}

// clone returns a copy to change, without the properties that have gone out of use.
func (s *schema) clone() *schema {
	c := &schema{Kinds: s.Kinds, Columns: slices.DeleteFunc(slices.Clone(s.Columns), func(col column) bool { return !col.inUse() })}
	if len(c.Columns) == len(s.byName) && s.byName != nil {
		c.byName = maps.Clone(s.byName)
		return c
	}
	c.byName = make(map[string]int, len(c.Columns))
	for i := range c.Columns {
		c.byName[c.Columns[i].Name] = i
	}
	return c
}

func (s *schema) equal(o *schema) bool {
	return s.Kinds == o.Kinds && slices.Equal(s.Columns, o.Columns)
}

// sameCounts is equal, but for the order of the properties.
func (s *schema) sameCounts(o *schema) bool {
	s, o = s.clone(), o.clone()
	byName := func(a, b column) int { return strings.Compare(a.Name, b.Name) }
	slices.SortFunc(s.Columns, byName)
	slices.SortFunc(o.Columns, byName)
	return s.equal(o)
}

// count adds a feature (+1) or takes it away (-1).
func (s *schema) count(item *page.Item, sign int) {
	s.Kinds[item.Geometry.Kind] += sign
	next := 0
	for name, value := range props.All(item.Properties) {
		// Features mostly list their properties in one order.
		if text := name.Text(); next >= len(s.Columns) || s.Columns[next].Name != string(text) {
			next = s.place(text)
		}
		col, kind := &s.Columns[next], value.Type()
		col.Types[kind] += sign
		if kind == props.String {
			if _, dateOnly, ok := props.ParseTime(value[1 : len(value)-1]); ok && dateOnly {
				col.Dates += sign
			} else if ok {
				col.Timestamps += sign
			}
		}
		next++
	}
}

func (s *schema) merge(more *schema) {
	for kind, count := range more.Kinds {
		s.Kinds[kind] += count
	}
	for _, from := range more.Columns {
		place := s.place([]byte(from.Name))
		to := &s.Columns[place]
		to.Dates, to.Timestamps = to.Dates+from.Dates, to.Timestamps+from.Timestamps
		for kind, count := range from.Types {
			to.Types[kind] += count
		}
	}
}

func (s *schema) place(name []byte) int {
	i, known := s.byName[string(name)]
	if !known {
		i = len(s.Columns)
		s.Columns = append(s.Columns, column{Name: string(name)})
		s.byName[s.Columns[i].Name] = i
	}
	return i
}

func (s *schema) geometryTypes() []string {
	var names []string
	for kind := geo.KindPoint; kind <= geo.KindCollection; kind++ {
		if s.Kinds[kind] > 0 {
			names = append(names, kind.String())
		}
	}
	return names
}

func (c *Collection) propertyTypes(name string) (types []props.Type, err error) {
	if err := c.checkProperty(name); err != nil {
		return nil, err
	}
	for kind, count := range c.schema.Columns[c.schema.byName[name]].Types {
		if count > 0 {
			types = append(types, props.Type(kind))
		}
	}
	return types, nil
}

// Property describes one property. The error for an unknown name lists those that there are.
func (c *Collection) Property(name string) (Property, error) {
	if err := c.checkProperty(name); err != nil {
		return Property{}, err
	}
	return c.schema.Columns[c.schema.byName[name]].describe(), nil
}

// checkProperty refuses a name that no feature has, which is nearly always a slip.
func (c *Collection) checkProperty(name string) error {
	if c.schema.has(name) {
		return nil
	}
	var known []string
	for _, p := range c.Properties() {
		if strings.EqualFold(p.Name, name) {
			return fault.Invalid("collection %q has no property %q; did you mean %q?", c.name, name, p.Name)
		}
		known = append(known, p.Name)
	}
	if len(known) > 20 {
		known = append(known[:20], "...")
	}
	return fault.Invalid("collection %q has no property %.100q; it has %.100q", c.name, name, known)
}
