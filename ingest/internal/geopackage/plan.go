package geopackage

import (
	"cmp"
	"fmt"
	"math/bits"
	"slices"
	"strconv"
	"strings"

	"plat/ingest/internal/chunk"
	"plat/ingest/internal/tabulate"
	"plat/internal/geometry/curve"
	"plat/internal/geometry/geo"
	"plat/internal/props"
)

// maxFields is SQLite's usual limit on columns, less the fid, the geometry and the ids.
const maxFields = 2000 - 3

var (
	renumbered = chunk.Kind{
		Name: "renumbered-id",
		Message: "A GeoPackage's fid is an integer, so features with another id got a new fid, " +
			"and their id is in a column of its own.",
	}
	renamed = chunk.Kind{
		Name:    "renamed-field",
		Message: "Properties whose names are empty, or differ from another's only in letter case, were given a number.",
	}
	tooManyFields = chunk.Kind{
		Name:    "dropped-field",
		Message: fmt.Sprintf("A table holds %d properties; the rest were left out.", maxFields),
	}
)

// plan is the table that the features become.
type plan struct {
	*census
	// These name the table and its columns. id is empty if every id is a fid.
	table, fid, geometry, id string
	fields                   []field
	warnings                 chunk.Warnings
}

// field is a property's column.
type field struct {
	property, column string
	sqlType          string
	meaning          meaning
}

func newPlan(layer string, properties []string, c *census) *plan {
	p := &plan{census: c, table: tableName(layer)}
	for _, name := range properties {
		if len(p.fields) == maxFields {
			p.warnings.Add(tooManyFields, tabulate.Quoted(name))
			continue
		}
		p.fields = append(p.fields, p.fieldFor(name, c.found[name]))
	}
	p.nameColumns()
	return p
}

// tableName avoids the names that SQLite and GeoPackage keep for themselves.
func tableName(layer string) string {
	for _, reserved := range [...]string{"gpkg", "sqlite_", "rtree_"} {
		if strings.HasPrefix(fold(layer), reserved) {
			return "layer_" + layer
		}
	}
	return layer
}

var sqlTypes = [...]string{
	tabulate.Text:    "TEXT",
	tabulate.Boolean: "BOOLEAN",
	tabulate.Integer: "INTEGER",
	tabulate.Real:    "REAL",
	tabulate.JSON:    "TEXT",
}

func (p *plan) fieldFor(property string, found *tabulate.Column) field {
	switch found.Times() {
	case dates:
		return field{property: property, sqlType: "DATE"}
	case millisecondTimes:
		return field{property: property, sqlType: "DATETIME"}
	case secondTimes:
		return field{property: property, sqlType: "DATETIME", meaning: asWholeSeconds}
	}
	kind := found.Type(property, &p.warnings)
	f := field{property: property, sqlType: sqlTypes[kind]}
	if kind == tabulate.JSON {
		f.meaning = asJSON
	}
	return f
}

// nameColumns lets the properties choose first, so that it is fid and geom that give way.
func (p *plan) nameColumns() {
	taken := takenNames{}
	for i := range p.fields {
		f := &p.fields[i]
		if f.property != "" && !strings.Contains(f.property, "\x00") && taken.take(f.property) {
			f.column = f.property
		}
	}
	for i := range p.fields {
		if f := &p.fields[i]; f.column == "" {
			f.column = taken.like(cmp.Or(strings.ReplaceAll(f.property, "\x00", "_"), "field"))
			p.warnings.Add(renamed, chunk.Text(fmt.Sprintf("%.80q is now %.80q", f.property, f.column)))
		}
	}
	p.fid = taken.like("fid")
	p.geometry = taken.like("geom")
	if p.otherIDs > 0 {
		p.id = taken.like(props.OriginalID)
		p.warnings.Add(renumbered, tabulate.Quoted(p.id))
		p.warnings.Find(renumbered).Count = p.otherIDs
	}
}

// takenNames has the folded names of a table's columns.
type takenNames map[string]bool

func (t takenNames) take(name string) bool {
	free := !t[fold(name)]
	t[fold(name)] = true
	return free
}

// like takes the name or, failing that, one with a number.
func (t takenNames) like(name string) string {
	candidate := name
	for n := 2; !t.take(candidate); n++ {
		candidate = name + "_" + strconv.Itoa(n)
	}
	return candidate
}

func (p *plan) geometryType() string {
	if bits.OnesCount(p.kinds) != 1 {
		return "GEOMETRY"
	}
	return curve.TypeOf(geo.Kind(bits.TrailingZeros(p.kinds))).String()
}

// heights returns the value of gpkg_geometry_columns.z.
func (p *plan) heights() int {
	const prohibited, mandatory, optional = 0, 1, 2
	switch {
	case p.high == 0:
		return prohibited
	case p.flat == 0:
		return mandatory
	}
	return optional
}

// fidAfter returns the next fid that no feature has as its id.
func (p *plan) fidAfter(last int64) int64 {
	for fid := last + 1; ; fid++ {
		if _, taken := slices.BinarySearch(p.fids, fid); !taken {
			return fid
		}
	}
}

// value returns what the column stores for a value of its property.
func (f *field) value(v props.Value) any {
	switch {
	case v.Type() == props.Null:
		return nil
	case f.meaning == asJSON:
		return string(v)
	case f.meaning == asWholeSeconds:
		return strings.TrimSuffix(string(v.Text()), "Z") + noMilliseconds
	}
	// The census has seen that the numbers fit.
	switch f.sqlType {
	case "BOOLEAN":
		return v[0] == 't'
	case "INTEGER":
		n, _ := strconv.ParseInt(string(v), 10, 64)
		return n
	case "REAL":
		number, _ := strconv.ParseFloat(string(v), 64)
		return number
	}
	return string(v.Text())
}
