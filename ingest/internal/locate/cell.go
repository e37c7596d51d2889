package locate

import (
	"cmp"
	"encoding/hex"
	"fmt"
	"strconv"
	"strings"

	"plat/ingest/internal/chunk"
	"plat/ingest/internal/geojson"
	"plat/internal/geometry/crs"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/wkb"
	"plat/internal/geometry/wkt"
)

// form is how a cell spells a geometry.
type form uint8

const (
	noForm form = iota
	wktForm
	wkbForm
	geoJSONForm
	pairForm
)

// cellColumn is a column that has a whole geometry in each cell.
type cellColumn struct {
	name string
	// form is that of the samples. Any cell may still be WKT, WKB or GeoJSON.
	form form
	notation
	// latitudeFirst is the order of a pair that does not show its own.
	latitudeFirst bool
	// addresses is set if pairs follow other text, which may then also stand alone.
	addresses bool
}

// formOf tells WKT, WKB and GeoJSON by how they start.
func formOf(cell string) form {
	_, text := splitSRID(cell)
	switch {
	case wkbKind(cell) != geo.KindNone:
		return wkbForm
	case wkt.KindAt(text) != geo.KindNone:
		return wktForm
	case isGeoJSON(cell):
		return geoJSONForm
	}
	return noForm
}

// crs84 is what GeoSPARQL may put before WKT in longitude and latitude.
const crs84 = "<http://www.opengis.net/def/crs/OGC/1.3/CRS84>"

// splitSRID takes apart PostGIS's SRID=4326;POINT(...).
func splitSRID(text string) (code, rest string) {
	if rest, found := strings.CutPrefix(text, crs84); found {
		return "", strings.TrimSpace(rest)
	}
	if len(text) > 5 && strings.EqualFold(text[:5], "SRID=") {
		code, rest, _ = strings.Cut(text[5:], ";")
		return code, rest
	}
	return "", text
}

// hexDigits takes off what databases put around hexadecimal.
func hexDigits(cell string) string {
	for _, prefix := range [...]string{`\x`, `\\x`, "0x", "0X", "x'", "X'"} {
		if digits, found := strings.CutPrefix(cell, prefix); found {
			return strings.TrimSuffix(digits, "'")
		}
	}
	return cell
}

func wkbKind(cell string) geo.Kind {
	const shortest = 18 // An empty line.
	digits := hexDigits(cell)
	if len(digits) < shortest || digits[0] != '0' {
		return geo.KindNone
	}
	start, err := hex.DecodeString(digits[:shortest])
	if err != nil {
		return geo.KindNone
	}
	return wkb.KindAt(start)
}

// isGeoJSON lets the type be out of sight, behind coordinates that were cut short.
func isGeoJSON(cell string) bool {
	if !strings.HasPrefix(cell, "{") {
		return false
	}
	hasMember := func(name string) bool {
		return strings.Contains(cell, `"`+name+`"`) || strings.Contains(cell, "'"+name+"'")
	}
	return (hasMember("coordinates") || hasMember("geometries")) && (len(cell) >= wholeBytes || hasMember("type"))
}

// wholeBytes is the length from which a sample may have been cut short.
const wholeBytes = 32 << 10

func (r *Reader) readCell(cell string) (found bool, err error) {
	column := &r.choice.cell
	r.batch.BoxCrosses = false
	form := formOf(cell)
	switch {
	case form != noForm:
	case IsMissing(cell):
		return false, nil
	default:
		form = column.form
	}
	switch form {
	case wktForm:
		return r.readWKT(cell)
	case wkbForm:
		return true, r.readWKB(cell)
	case geoJSONForm:
		return r.readGeoJSON(cell)
	default:
		return r.readPair(cell)
	}
}

// declare sets the batch's coordinate system from a cell's own code, which may be empty.
func (r *Reader) declare(srid string) error {
	switch {
	case srid == "" || srid == "0" || r.batch.SourceCRS != nil:
		r.batch.Declared = r.fallback
		return nil
	case srid != r.srid:
		system, err := crs.Parse(srid)
		if err != nil {
			return err
		}
		r.system = system
		r.srid = srid
	}
	r.batch.Declared = r.system
	return nil
}

func (r *Reader) warnOf(measures, curves bool) {
	if measures {
		r.batch.Warn(chunk.Measures)
	}
	if curves {
		r.batch.Warn(chunk.Curves)
	}
}

func (r *Reader) readWKT(cell string) (found bool, err error) {
	srid, text := splitSRID(cell)
	if err := r.declare(srid); err != nil {
		return false, err
	}
	parser := wkt.Parser{Text: text, Context: r.batch.Context}
	r.geometry, err = parser.Whole()
	if err != nil && isMissingPoint(text) {
		return false, nil
	}
	r.warnOf(parser.Measures, parser.Curves)
	return true, err
}

// isMissingPoint reports whether WKT is what comes of missing coordinates, as POINT (nan nan) does.
func isMissingPoint(text string) bool {
	if wkt.KindAt(text) != geo.KindPoint || len(text) > maxPairBytes {
		return false
	}
	inner, bracket, _ := unbracket(text)
	numbers := strings.Fields(inner)
	switch {
	case bracket == 0:
		return false
	case len(numbers) < 2:
		return len(numbers) == 0
	}
	return IsMissing(numbers[0]) || IsMissing(numbers[1])
}

func (r *Reader) readWKB(cell string) (err error) {
	r.bytes, err = hex.AppendDecode(r.bytes[:0], []byte(hexDigits(cell)))
	if err != nil {
		return fmt.Errorf("%.40q in column %.40q is not WKB in pairs of hexadecimal digits; it may have been cut short",
			cell, r.choice.cell.name)
	}
	info, err := wkb.Read(r.bytes, &r.geometry)
	if err != nil {
		return fmt.Errorf("column %.40q: %w", r.choice.cell.name, err)
	}
	r.warnOf(info.Measures, info.Curves)
	if info.SRID <= 0 {
		return r.declare("")
	}
	return r.declare(strconv.Itoa(info.SRID))
}

// fromPython mends a dictionary that was printed instead of being written as JSON.
var fromPython = strings.NewReplacer("'", `"`, ",)", "]", "(", "[", ")", "]", "None", "null")

func (r *Reader) readGeoJSON(cell string) (found bool, err error) {
	if strings.HasPrefix(cell, "{'") {
		cell = fromPython.Replace(cell)
	}
	r.bytes = append(r.bytes[:0], cell...)
	parsed, err := geojson.ParseGeometry(r.batch.Settings, r.bytes)
	if err != nil {
		return false, fmt.Errorf("column %.40q: %w", r.choice.cell.name, err)
	}
	r.geometry = parsed.Geometry
	r.batch.Declared = cmp.Or(parsed.CRS, r.fallback)
	r.batch.BoxCrosses = parsed.BoxCrosses
	r.warnOf(parsed.Measures, false)
	return r.geometry.Kind != geo.KindNone, nil
}

func (r *Reader) readPair(cell string) (found bool, err error) {
	column := &r.choice.cell
	p, ok := column.parsePair(cell)
	switch {
	case ok && p.missing, !ok && column.addresses:
		return false, nil
	case !ok:
		return false, fmt.Errorf("%.40q in column %.40q is not a pair of coordinates, WKT, WKB or GeoJSON",
			cell, column.name)
	}
	x, y := p.first, p.second
	if x.axis == northward || x.axis == anyAxis && column.latitudeFirst {
		x, y = y, x
	}
	r.batch.Declared = r.fallback
	r.setPoint(x.value, y.value, p.z)
	return true, nil
}
