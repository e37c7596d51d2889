package csv

import (
	"bytes"
	"io"
	"slices"
	"strings"
	"unicode"

	"plat/internal/fault"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/wkt"
)

// maxTitleRows is how far down the header may be.
const maxTitleRows = 50

// The names of coordinate columns, in lower case and without punctuation or a
// bracketed unit. The likelier come first, and each list's n-th go together.
var (
	lonNames = []string{
		"longitude lon lng long longitud langengrad längengrad laengengrad longitudine lengtegraad " +
			"decimallongitude londd longdd",
		"x xcoord coordx pointx xcoordinate",
		"easting east eastings rechtswert",
	}
	latNames = []string{
		"latitude lat latitud breitengrad latitudine breedtegraad decimallatitude latdd",
		"y ycoord coordy pointy ycoordinate",
		"northing north northings hochwert",
	}
	wktNames = strings.Fields("wkt geometry geom thegeom shape wktgeom geomwkt geometrywkt wktgeometry")
)

// layout is how a table is laid out. A column that it lacks is -1.
type layout struct {
	separator     byte
	header        row
	lon, lat, wkt int
}

// findLayout looks for the first row that names a geometry, with any separator.
func findLayout(head []byte) (layout, error) {
	var best layout
	var first row
	for _, separator := range []byte(",;\t|") {
		rows := firstRows(head, separator)
		if len(rows) > 0 && len(rows[0].cells) > len(first.cells) {
			first = rows[0]
		}
		for i, r := range rows {
			l := layout{separator: separator, header: r}
			if l.findColumns(rows[i+1:]) {
				if best.separator == 0 || len(r.cells) > len(best.header.cells) {
					best = l
				}
				break
			}
		}
	}
	if best.separator == 0 {
		start := first.cells[:min(len(first.cells), 12)]
		return best, fault.Invalid("the file is not GeoJSON or a zipped shapefile, "+
			"and as CSV it has no header that names a geometry: "+
			"call the columns lon and lat, or x and y, or one of them wkt. It starts with %.40q", start)
	}
	return best, nil
}

// firstRows passes over errors: a title need not be well-formed, and the last row may be cut short.
func firstRows(head []byte, separator byte) (rows []row) {
	lexer := newLexer(bytes.NewReader(head), separator, headRows)
	for len(rows) <= maxTitleRows {
		r, err := lexer.next()
		if err == io.EOF {
			break
		}
		r.cells = slices.Clone(r.cells)
		rows = append(rows, r)
	}
	return rows
}

// findColumns reports whether the header names a geometry. WKT wins over a pair
// of coordinates, which beside it are a centre or a label's place.
func (l *layout) findColumns(below []row) bool {
	names := make([]string, len(l.header.cells))
	for i, cell := range l.header.cells {
		names[i] = simplify(cell)
	}
	l.lon, l.lat = -1, -1
	found, blank := l.findWKT(names, below)
	l.wkt = found
	if found >= 0 {
		return true
	}
	l.lon, l.lat = l.findCoordinates(names)
	if l.lon >= 0 {
		return true
	}
	l.wkt = blank
	return blank >= 0
}

// findWKT lets the values decide: a column of any name may hold WKT, and one called
// "shape" may not. blank is a column that has a name for WKT and shows no value yet.
func (l *layout) findWKT(names []string, below []row) (found, blank int) {
	found, blank = -1, -1
	for i, name := range names {
		sample := firstValue(below, i)
		named := slices.Contains(wktNames, name)
		holdsWKT := isWKT(sample) && !isWKT(l.header.cell(i))
		switch {
		case named && holdsWKT, name == "wkt" && sample == "":
			return i, -1
		case named && sample == "" && blank < 0:
			blank = i
		case holdsWKT && found < 0 && name != "" && len(below[0].cells) <= len(names):
			found = i
		}
	}
	return found, blank
}

func (l *layout) findCoordinates(names []string) (lon, lat int) {
	for rank := range lonNames {
		lon = findName(names, lonNames[rank])
		lat = findName(names, latNames[rank])
		if lon >= 0 && lat >= 0 {
			return lon, lat
		}
	}
	lon = findAffixed(l.header.cells, lonNames[0])
	lat = findAffixed(l.header.cells, latNames[0])
	if lon >= 0 && lat >= 0 && lon != lat {
		return lon, lat
	}
	return -1, -1
}

func firstValue(rows []row, column int) string {
	for _, r := range rows {
		if cell := r.cell(column); cell != "" {
			return cell
		}
	}
	return ""
}

func words(name string) []string {
	name, _, _ = strings.Cut(strings.ToLower(name), "(")
	name, _, _ = strings.Cut(name, "[")
	return strings.FieldsFunc(name, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}

func simplify(name string) string { return strings.Join(words(name), "") }

func findName(names []string, wanted string) int {
	for _, name := range strings.Fields(wanted) {
		if i := slices.Index(names, name); i >= 0 {
			return i
		}
	}
	return -1
}

// findAffixed finds a name such as stop_lon or "Longitude WGS84", if exactly one column has one.
func findAffixed(cells []string, wanted string) int {
	found := -1
	for i, cell := range cells {
		if parts := words(cell); len(parts) <= 3 && findName(parts, wanted) >= 0 {
			if found >= 0 {
				return -1
			}
			found = i
		}
	}
	return found
}

// splitSRID takes apart PostGIS's SRID=4326;POINT(...).
func splitSRID(text string) (code, rest string) {
	if len(text) > 5 && strings.EqualFold(text[:5], "SRID=") {
		code, rest, _ = strings.Cut(text[5:], ";")
		return code, rest
	}
	return "", text
}

// isWKT reports whether a cell starts as WKT or EWKT does.
func isWKT(cell string) bool {
	_, text := splitSRID(cell)
	return wkt.KindAt(text) != geo.KindNone
}
