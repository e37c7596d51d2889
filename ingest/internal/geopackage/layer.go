package geopackage

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"plat/ingest/internal/chunk"
	"plat/internal/fault"
	"plat/internal/geometry/crs"
	"plat/internal/props"
)

var (
	attributesOnly = chunk.Kind{
		Name:    "no-geometry",
		Message: "The table has no geometry column, so its rows were kept with no geometry.",
	}
	generatedColumn = chunk.Kind{
		Name:    "unread-field",
		Message: "Generated columns whose values are not stored were left out; Plat runs no SQL from a file.",
	}
)

// layer is the table that is to be read.
type layer struct {
	table   string
	columns []column
	// systemID is the table's srs_id, and system is nil for lon/lat.
	systemID int64
	system   *crs.System
}

// column is one that is selected.
type column struct {
	name string
	// property is its name as a JSON string, or nil if it makes no property.
	property props.Value
	meaning  meaning
	// isID is set if a value that is not null is the feature's id.
	isID bool
}

// meaning is what a column adds to the five kinds of value that SQLite stores.
type meaning uint8

const (
	asStored meaning = iota
	asGeometry
	asBoolean
	asFloat32
	asJSON
	asWholeSeconds
)

// placeholderTable is what GDAL adds, and then hides, where a file would have no table of features.
const placeholderTable = "ogr_empty_table"

func (u *upload) readLayer(ctx context.Context, in *chunk.Input) (*layer, error) {
	in.Heeded.Layer = true
	table, err := u.chooseTable(ctx, in.Layer, in.Namesake)
	if err != nil {
		return nil, err
	}
	l := &layer{table: table}
	geometry, err := u.findGeometry(ctx, l)
	if err != nil {
		return nil, err
	}
	if err := u.readColumns(ctx, l, geometry, in); err != nil {
		return nil, err
	}
	switch {
	case geometry == "":
		in.Warnings.Add(attributesOnly, nil)
	case !slices.ContainsFunc(l.columns, func(c column) bool { return c.meaning == asGeometry }):
		return nil, fault.Invalid("the table %.100q does not store its geometry column %.100q", table, geometry)
	case in.SourceCRS == nil:
		l.system, err = u.readSystem(ctx, l.systemID, in.Warnings)
	}
	return l, err
}

// chooseTable returns the one that is wanted, or else the only one. Tables of attributes, such as those in which
// programs keep their styles, count only if no table has features.
func (u *upload) chooseTable(ctx context.Context, wanted, namesake string) (string, error) {
	if !u.has("gpkg_contents") {
		return "", u.noGeoPackage()
	}
	tables := map[string][]string{}
	err := u.scan(ctx, "gpkg_contents", []string{"table_name", "data_type"}, func(row []string) error {
		if o, found := u.objects[fold(row[0])]; found && o.name != placeholderTable {
			tables[fold(row[1])] = append(tables[fold(row[1])], o.name)
		}
		return nil
	})
	if err != nil {
		return "", err
	}
	candidates := tables["features"]
	all := slices.Concat(candidates, tables["attributes"], tables["aspatial"])
	if len(candidates) == 0 {
		candidates = all
	}
	if slices.ContainsFunc(candidates, func(name string) bool { return fold(name) == fold(namesake) }) {
		wanted = cmp.Or(wanted, namesake)
	}
	named := slices.IndexFunc(all, func(name string) bool { return fold(name) == fold(wanted) })
	switch {
	case len(all) == 0 && len(tables) > 0:
		return "", fault.Invalid("the GeoPackage has only tiles or rasters; Plat takes vector features")
	case len(all) == 0:
		return "", fault.Invalid("the GeoPackage has no layers")
	case wanted != "" && named >= 0:
		return all[named], nil
	case wanted != "":
		return "", fault.Invalid("there is no layer %.100q; set layer to one of %s", wanted, listNames(all))
	case len(candidates) > 1:
		return "", fault.Invalid("the GeoPackage has %d layers; set layer to one of %s", len(all), listNames(all))
	}
	return candidates[0], nil
}

func (u *upload) noGeoPackage() error {
	const convertIt = "convert it first: ogr2ogr converted.gpkg INPUT"
	switch {
	case u.has("geometry_columns"):
		return fault.Invalid("this is a SpatiaLite or similar SQLite database, not a GeoPackage; %s", convertIt)
	case u.has("tiles") && u.has("metadata"):
		return fault.Invalid("this is MBTiles, a set of finished tiles; Plat takes vector features")
	case u.pages.logged && len(u.objects) == 0:
		return fault.Invalid("this SQLite database is empty, as a GeoPackage is whose tables are still in " +
			"its -wal file; close the program that has it open, and send it again")
	}
	return fault.Invalid("this is an SQLite database, but no GeoPackage: it has no table gpkg_contents; %s", convertIt)
}

func listNames(names []string) string {
	const most = 50
	var list []string
	for _, name := range slices.Sorted(slices.Values(names))[:min(len(names), most)] {
		list = append(list, fmt.Sprintf("%.100s", name))
	}
	if len(names) > most {
		list = append(list, "...")
	}
	return strings.Join(list, ", ")
}

// findGeometry sets the layer's systemID, and returns the name of its geometry column, or "".
func (u *upload) findGeometry(ctx context.Context, l *layer) (name string, err error) {
	columns := []string{"table_name", "column_name", "srs_id"}
	err = u.scan(ctx, "gpkg_geometry_columns", columns, func(row []string) error {
		if name != "" || fold(row[0]) != fold(l.table) {
			return nil
		}
		name = row[1]
		id, err := parseInteger(row[2])
		l.systemID = id
		return err
	})
	return name, err
}

func parseInteger(text string) (int64, error) {
	n, err := strconv.ParseInt(text, 10, 64)
	if err != nil {
		return 0, fault.Invalid("the GeoPackage is damaged: its list of tables has %.40q for an integer", text)
	}
	return n, nil
}

// description is what the extension gpkg_schema says of a column.
type description struct {
	title, text, mediaType string
}

// descriptions are by folded name.
func (u *upload) descriptions(ctx context.Context, table string) (map[string]description, error) {
	found := map[string]description{}
	columns := []string{"table_name", "column_name", "title", "description", "mime_type"}
	err := u.scan(ctx, "gpkg_data_columns", columns, func(row []string) error {
		if fold(row[0]) == fold(table) {
			found[fold(row[1])] = description{title: row[2], text: row[3], mediaType: row[4]}
		}
		return nil
	})
	return found, err
}

func (u *upload) readColumns(ctx context.Context, l *layer, geometry string, in *chunk.Input) error {
	declared, err := u.declarations(ctx, l.table)
	if err != nil {
		return err
	}
	described, err := u.descriptions(ctx, l.table)
	if err != nil {
		return err
	}
	key := integerKey(declared)
	var names []string
	var named []int
	// A property of Plat's own may have had the empty name.
	nameless := -1
	for i, d := range declared {
		if d.generated {
			in.Warnings.Add(generatedColumn, chunk.Text(fmt.Sprintf("%.80q", d.name)))
			continue
		}
		about := described[fold(d.name)]
		c := column{name: d.name, meaning: meaningOf(d, about), isID: i == key || about.text == noteID}
		name := strings.ToValidUTF8(d.name, "\ufffd")
		if strings.Contains(about.text, noteRenamed) {
			name = strings.ToValidUTF8(about.title, "\ufffd")
			if name == "" {
				nameless = len(l.columns)
			}
		}
		if geometry != "" && fold(d.name) == fold(geometry) {
			c = column{name: d.name, meaning: asGeometry}
		} else if !c.isID || (name != "" && name == in.IDProperty) {
			names = append(names, name)
			named = append(named, len(l.columns))
		}
		l.columns = append(l.columns, c)
	}
	for i, unique := range chunk.UniqueNames(names) {
		if named[i] == nameless {
			unique = ""
		}
		in.Warnings.Renamed(names[i], unique)
		l.columns[named[i]].property = props.AppendString(nil, unique)
	}
	return nil
}

// integerKey returns the place of the column that is the fid, or -1.
func integerKey(declared []declaration) int {
	inKey := func(d declaration) bool { return d.inKey }
	key := slices.IndexFunc(declared, inKey)
	if key < 0 || !strings.Contains(declared[key].sqlType, "int") || slices.ContainsFunc(declared[key+1:], inKey) {
		return -1
	}
	return key
}

func meaningOf(d declaration, about description) meaning {
	switch {
	case d.sqlType == "boolean" || d.sqlType == "bool":
		return asBoolean
	case d.sqlType == "float":
		return asFloat32
	case d.sqlType == "json" || fold(about.mediaType) == jsonType:
		return asJSON
	case strings.Contains(about.text, notePadded):
		return asWholeSeconds
	}
	return asStored
}
