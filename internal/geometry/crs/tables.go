package crs

import (
	_ "embed"
	"iter"
	"math"
	"strconv"
	"strings"
	"sync"

	"plat/internal/fault"
	"plat/internal/geometry/geo"
)

//go:generate /usr/bin/python3 generate.py
var (
	//go:embed datums.tsv
	datumsTable string
	//go:embed shifts.tsv
	shiftsTable string
	//go:embed systems.tsv
	systemsTable string
)

func rows(table string) iter.Seq[[]string] {
	return func(yield func([]string) bool) {
		for line := range strings.Lines(table) {
			if line[0] == '#' {
				continue
			}
			if !yield(cells(line)) {
				return
			}
		}
	}
}

func cells(line string) []string { return strings.Split(strings.TrimSpace(line), "\t") }

// number returns NaN for an empty cell.
func number(cell string) float64 {
	if v, err := strconv.ParseFloat(cell, 64); err == nil {
		return v
	}
	return math.NaN()
}

// datums finds a datum by its EPSG code or by datumKey of any of its names.
var datums = sync.OnceValue(func() map[string]*datum {
	all := map[string]*datum{}
	for row := range rows(datumsTable) {
		d := &datum{ellipsoid: newEllipsoid(number(row[1]), number(row[2]))}
		for _, name := range append(row[3:], row[0]) {
			all[datumKey(name)] = d
		}
	}
	for _, name := range [...]string{"WGS_1984", "WGS_1984_Major_Auxiliary_Sphere"} {
		all[datumKey(name)] = all["6326"]
	}
	for row := range rows(shiftsTable) {
		var v []float64
		for _, cell := range row[2:] {
			v = append(v, number(cell))
		}
		d := all[row[0]]
		d.shifts = append(d.shifts, newShift(geo.Box{MinX: v[0], MinY: v[1], MaxX: v[2], MaxY: v[3]}, v[4:]))
	}
	return all
})

func datumKey(name string) string {
	return strings.TrimSuffix(simplify(strings.TrimPrefix(name, "D_")), "ensemble")
}

// maxEPSGCode ends the range of the EPSG Dataset. The codes that people use above it are Esri's.
const maxEPSGCode = 32767

// forCode returns the system with an EPSG code.
func forCode(code int) (*System, error) {
	switch code {
	case 900913, 102100, 102113, 3785: // Web Mercator's earlier numbers.
		code = 3857
	case 7415: // The Dutch grid with heights.
		code = 28992
	case 7405: // The British one.
		code = 27700
	}
	start := strings.Index(systemsTable, "\n"+strconv.Itoa(code)+"\t")
	if start < 0 {
		authority := "EPSG"
		if code > maxEPSGCode {
			authority = "ESRI"
		}
		return nil, fault.Invalid("%s:%d is unknown, or has a projection or datum that is not supported; "+
			"convert the file first: ogr2ogr -s_srs %[1]s:%[2]d -t_srs EPSG:4326 converted.geojson INPUT",
			authority, code)
	}
	line, _, _ := strings.Cut(systemsTable[start+1:], "\n")
	row := cells(line)
	d := newDefinition()
	d.datum = datums()[row[1]]
	d.meridian = given(number(row[2]), 0)
	d.unit = number(row[3])
	d.method = row[4]
	d.ellipsoid = d.datum.ellipsoid
	for i, cell := range row[5:] {
		*d.parameters()[i] = number(cell)
	}
	return d.system()
}
