package crs

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// typicalShift is the likely error, in metres, of taking an unknown datum on an old ellipsoid for WGS 84.
const typicalShift = 200

// readDatum returns the placeholder that stood for the datum, if that was taken for WGS 84.
func (d *definition) readDatum(base, binding *element) (assumed string) {
	e := base.find("DATUM", "ENSEMBLE", "GEODETICDATUM")
	spheroid := e.find("SPHEROID", "ELLIPSOID")
	d.ellipsoid = newEllipsoid(spheroid.number(1)*given(unitOf(spheroid), 1), spheroid.number(2))

	// WKT 1 writers disagree on the unit here, which matters only for Paris.
	meridian := base.find("PRIMEM", "PRIMEMERIDIAN")
	d.meridian = given(meridian.number(1), 0) * given(unitOf(meridian), radians) / radians
	if strings.EqualFold(meridian.name(), "Paris") {
		d.meridian = 2.33722917
	}

	known := d.findDatum(e)
	own := ownShift(e, binding)
	stated := slices.ContainsFunc(own, func(v float64) bool { return v != 0 })
	switch {
	case known != nil && known.likelyError == 0 && (!stated || known.shifts == nil || known.trusted):
		d.datum = known
	case own != nil:
		d.datum = new(datum)
		if known != nil {
			d.datum.code = known.code
		}
		if stated || !d.ellipsoid.isModern() {
			d.datum.shifts = []shift{newShift(everywhere, own)}
		}
	case d.ellipsoid.isModern() && isPlaceholder(e.name()):
		d.datum = new(datum)
		return e.name()
	case known != nil:
		d.datum = known
	case d.ellipsoid.isModern():
		d.datum = &datum{likelyError: 2}
	default:
		d.datum = &datum{likelyError: typicalShift}
	}
	return ""
}

// findDatum looks a datum up by its name or code. The same name on another ellipsoid is another datum.
func (d *definition) findDatum(e *element) *datum {
	candidates := datumsNamed(e.name())
	if code := codeOf(e); candidates == nil && code != 0 {
		candidates = append(candidates, datumFor(strconv.Itoa(code)))
	}
	var found *datum
	for _, candidate := range candidates {
		if candidate == nil || math.Abs(candidate.ellipsoid.a-d.ellipsoid.a) > 5 {
			continue
		}
		if found == nil || math.Abs(candidate.meridian-d.meridian) < math.Abs(found.meridian-d.meridian) {
			found = candidate
		}
	}
	return found
}

func isPlaceholder(name string) bool {
	key := datumKey(name)
	starts := []string{"unknown", "notspecified", "unnamed", "custom", "grs1980", "grs80"}
	return slices.ContainsFunc(starts, func(start string) bool { return strings.HasPrefix(key, start) })
}

// ownShift returns the seven values of a TOWGS84, or of a BOUNDCRS that says the same, or else nil.
func ownShift(datum, binding *element) []float64 {
	values := make([]float64, 7)
	if own := datum.find("TOWGS84"); own != nil {
		for i := range values {
			values[i] = given(own.number(i), 0)
		}
		return values
	}
	transformation := binding.find("ABRIDGEDTRANSFORMATION")
	target := binding.find("TARGETCRS").find(geographicKeywords...).find("DATUM", "ENSEMBLE")
	if transformation == nil || !(ellipsoid{a: target.find("ELLIPSOID").number(1)}).isModern() {
		return nil
	}
	second := radians / 3600
	turn := 1.0
	if strings.HasPrefix(simplify(transformation.find("METHOD").name()), "coordinateframe") {
		turn = -1
	}
	names := []string{
		"xaxistranslation", "yaxistranslation", "zaxistranslation",
		"xaxisrotation", "yaxisrotation", "zaxisrotation", "scaledifference",
	}
	for _, e := range transformation.children {
		if e.keyword != "PARAMETER" && e.keyword != "PARAMETERFILE" {
			continue
		}
		i := slices.Index(names, simplify(e.name()))
		value, unit := e.number(1), unitOf(e)
		switch {
		case i < 0 || math.IsNaN(value):
			return nil // A grid, or some other method.
		case i < 3:
			values[i] = value * given(unit, 1)
		case i < 6:
			values[i] = turn * value * given(unit, second) / second
		default:
			values[i] = 1e6 * given(value*unit, value-1) // With no unit, it is the whole factor.
		}
	}
	return values
}
