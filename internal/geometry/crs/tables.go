package crs

import (
	_ "embed"
	"iter"
	"math"
	"slices"
	"strconv"
	"strings"
	"sync"

	"plat/internal/fault"
)

// The tables are searched as text, and only the rows that are needed are ever parsed.
//
//go:generate /usr/bin/python3 generate.py
var (
	//go:embed datums.tsv
	datumsTable string
	//go:embed shifts.tsv
	shiftsTable string
	//go:embed systems.tsv
	systemsTable string
)

// rowsWith gives the cells of each row that has a text in it. The text may start with the newline before the row.
func rowsWith(table, text string) iter.Seq[[]string] {
	return func(yield func([]string) bool) {
		for from := 0; ; {
			found := strings.Index(table[from:], text)
			if found < 0 {
				return
			}
			start := strings.LastIndexByte(table[:from+found+1], '\n') + 1
			from = start + strings.IndexByte(table[start:], '\n')
			if table[start] != '#' && !yield(strings.Split(table[start:from], "\t")) {
				return
			}
		}
	}
}

func rowsFor(table, code string) iter.Seq[[]string] { return rowsWith(table, "\n"+code+"\t") }

// number returns NaN for an empty cell.
func number(cell string) float64 {
	if v, err := strconv.ParseFloat(cell, 64); err == nil {
		return v
	}
	return math.NaN()
}

func numbers(cells []string) []float64 {
	values := make([]float64, len(cells))
	for i, cell := range cells {
		values[i] = number(cell)
	}
	return values
}

// datumFor returns nil if there is no datum with the code.
func datumFor(code string) *datum {
	for row := range rowsFor(datumsTable, code) {
		return readDatum(row)
	}
	return nil
}

// datumsNamed may find several, which differ in their ellipsoid or prime meridian.
func datumsNamed(name string) []*datum {
	key := datumKey(name)
	if key == "wgs1984" || key == "wgs1984majorauxiliarysphere" {
		return []*datum{{code: "6326", ellipsoid: wgs84}}
	}
	var found []*datum
	for row := range rowsWith(datumsTable, ","+key+",") {
		found = append(found, readDatum(row))
	}
	return found
}

func datumKey(name string) string {
	return strings.TrimSuffix(simplify(strings.TrimPrefix(name, "D_")), "ensemble")
}

func readDatum(row []string) *datum {
	v := numbers(row[1:5])
	d := &datum{code: row[0], ellipsoid: newEllipsoid(v[0], v[1]), meridian: v[2], likelyError: given(v[3], 0)}
	d.trusted = listed(trustedDatums, d.code)
	for cells := range rowsFor(shiftsTable, d.code) {
		values := numbers(cells[2:])
		d.shifts = append(d.shifts, newShift(newArea(values[:4]), values[4:]))
	}
	return d
}

// The columns of systems.tsv.
const (
	datumColumn = iota + 1
	areaColumn
	meridianColumn
	axesColumn
	unitColumn
	methodColumn
	parametersColumn
)

// readDefinition reads all but the datum.
func readDefinition(row []string) definition {
	d := newDefinition()
	d.meridian = given(number(row[meridianColumn]), 0)
	d.axes = axes(row[axesColumn])
	d.unit = number(row[unitColumn])
	d.method = methodFor(row[methodColumn])
	parameters := d.parameters()
	for i, cell := range row[parametersColumn:] {
		*parameters[i] = number(cell)
	}
	return d
}

func readArea(row []string) area { return newArea(numbers(strings.Fields(row[areaColumn]))) }

const (
	lonLatCode = 4326
	// maxEPSGCode ends the range of the EPSG Dataset. The codes that people use above it are Esri's.
	maxEPSGCode = 32767
)

// Authority returns EPSG or ESRI.
func Authority(code int) string {
	if code > maxEPSGCode {
		return "ESRI"
	}
	return "EPSG"
}

// systemsByCode has each *System that has been asked for.
var systemsByCode sync.Map

// ForCode returns the system with an EPSG or Esri code.
func ForCode(code int) (*System, error) {
	switch code {
	case 900913, 102100, 102113, 3785: // Web Mercator's earlier numbers.
		code = 3857
	}
	if s, known := systemsByCode.Load(code); known {
		return s.(*System), nil
	}
	name := Authority(code) + ":" + strconv.Itoa(code)
	for row := range rowsFor(systemsTable, strconv.Itoa(code)) {
		d := readDefinition(row)
		d.datum = datumFor(row[datumColumn])
		d.ellipsoid = d.datum.ellipsoid
		s, err := d.system()
		if err != nil {
			return nil, err
		}
		s.Name = name
		s.areas = []area{readArea(row)}
		systemsByCode.Store(code, s)
		return s, nil
	}
	return nil, fault.Invalid("%s is unknown, or has a projection that is not supported; "+
		"convert the file first: ogr2ogr -s_srs %[1]s -t_srs EPSG:4326 converted.geojson INPUT", name)
}

// areasOf finds where a system that came with no code is used: where the listed ones with
// the same definition are, or else where its datum is. It returns nil for an unknown datum.
func areasOf(d *definition) []area {
	if d.datum.code == "" {
		return nil
	}
	var same, ofDatum []area
	for row := range rowsWith(systemsTable, "\t"+d.datum.code+"\t") {
		switch {
		case row[datumColumn] != d.datum.code:
		case row[methodColumn] == "lonlat":
			ofDatum = append(ofDatum, readArea(row))
		case row[methodColumn] == d.method.key && d.sameGrid(readDefinition(row)):
			same = append(same, readArea(row))
		}
	}
	if same == nil {
		same = ofDatum
	}
	return slices.Compact(same)
}

// sameGrid compares two definitions with one method. The unit does not move a grid, so it does not count.
func (d *definition) sameGrid(other definition) bool {
	near := func(a, b, within float64) bool { return math.Abs(given(a, 0)-given(b, 0)) < within }
	mine, theirs := d.terms(), other.terms()
	return near(d.lon0, other.lon0, 1e-6) && near(d.meridian, other.meridian, 1e-3) &&
		near(d.easting, other.easting, 1) && near(d.northing, other.northing, 1) &&
		near(mine.parallel1+mine.parallel2, theirs.parallel1+theirs.parallel2, 1e-6) &&
		near(mine.scale, theirs.scale, 1e-7)
}
