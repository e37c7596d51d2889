// Package crs converts coordinates from other systems to WGS 84 lon/lat.
//
// The formulas are those of IOGP Guidance Note 7-2 and Snyder's Map Projections
// (1987). Data is always taken as x east and y north, whatever order the
// system's authority gives its axes. Heights pass through unchanged.
package crs

import (
	"context"
	"math"
	"regexp"
	"strconv"
	"strings"

	"plat/internal/fault"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/mend"
)

const radians = math.Pi / 180

// remedy ends the refusal of a system that GDAL can convert.
const remedy = "convert the file first: ogr2ogr -t_srs EPSG:4326 converted.geojson INPUT"

// System is a coordinate system that can be converted. It is safe for concurrent use.
type System struct {
	definition
	// inverse is nil for a geographic system.
	inverse projection
	// AssumedDatum is the placeholder, such as "unknown", that stood for a datum and was taken for WGS 84.
	AssumedDatum string
}

// projection takes metres from the false origin to radians from the central meridian.
type projection func(x, y float64) (lon, lat float64)

var codePattern = regexp.MustCompile(
	`(?i)^(?:.*?(?:EPSG|ESRI)(?:[:/][\d.]*[:/]|[: /]|\.xml#)?)?(\d{4,6})(?:$|[,+])`)

// Parse reads WKT, or a code in any common spelling: 27700, EPSG:27700, a URN or an OGC URL.
func Parse(text string) (*System, error) {
	text = strings.Trim(text, "\ufeff\x00 \t\r\n")
	if strings.ContainsAny(text, "[(") {
		return parseWKT(text)
	}
	bare := simplify(text)
	for _, name := range [...]string{"crs84", "crs84h", "crs83", "wgs84"} {
		if strings.HasSuffix(bare, name) && !strings.Contains(text, "+") {
			return forCode(4326)
		}
	}
	match := codePattern.FindStringSubmatch(text)
	if match == nil {
		return nil, fault.Invalid("the coordinate system %.80q is neither WKT nor a code such as EPSG:27700", text)
	}
	code, _ := strconv.Atoi(match[1]) // Six digits fit.
	return forCode(code)
}

// IsLonLat reports whether coordinates need no change.
func (s *System) IsLonLat() bool {
	return s.inverse == nil && s.datum.shifts == nil && s.meridian == 0 && s.unit == 1
}

// IsProjected reports whether coordinates are lengths rather than angles.
func (s *System) IsProjected() bool { return s.inverse != nil }

// ToLonLat converts a geometry in place. Longitudes run on unbroken along each
// path, so they may pass ±180, and a ring around a pole ends a turn from its
// start. outside reports a position beyond the areas that the datum's shifts are for.
func (s *System) ToLonLat(ctx context.Context, g *geo.Geometry) (outside bool, err error) {
	converted := 0
	g.Each(func(part *geo.Geometry) {
		for i := 0; i < len(part.XY) && err == nil; i++ {
			p, within := s.point(part.XY[i])
			if !s.possible(p) {
				err = fault.New(ErrWrongSystem, "the position %v, %v lies outside the declared coordinate system; "+
					"name the right one with source-crs", part.XY[i].X, part.XY[i].Y)
			}
			part.XY[i] = p
			outside = outside || !within
			converted++
			if err == nil && converted%mend.VerticesPerCheck == 0 {
				err = ctx.Err()
			}
		}
		if s.azimuthal() {
			for i := range part.Ends {
				unwrap(part.Path(i))
			}
		}
	})
	return outside, err
}

// possible reports whether a converted position is one that the system can stand for.
func (s *System) possible(p geo.Point) bool {
	if math.IsNaN(p.X+p.Y) || math.Abs(p.Y) > 90.001 {
		return false
	}
	return math.Abs(p.X) <= 360.1 || s.azimuthal()
}

func (s *System) point(p geo.Point) (_ geo.Point, within bool) {
	p.X, p.Y = p.X*s.unit, p.Y*s.unit
	if s.inverse != nil {
		lon, lat := s.inverse(p.X-s.easting, p.Y-s.northing)
		p = geo.Point{X: lon/radians + s.lon0, Y: lat / radians}
	}
	p.X += s.meridian
	if s.datum.shifts == nil || math.Abs(p.Y) > 90 {
		return p, true
	}
	return s.datum.toWGS84(p, s.ellipsoid)
}

// unwrap removes the jump of a whole turn that longitude makes behind a pole.
func unwrap(path []geo.Point) {
	for i := 1; i < len(path); i++ {
		path[i].X -= 360 * math.Round((path[i].X-path[i-1].X)/360)
	}
}

// simplify keeps a name's letters and digits, in lower case, and its plus: CH1903+ is not CH1903.
func simplify(name string) string {
	return strings.Map(func(r rune) rune {
		if ('a' <= r && r <= 'z') || ('0' <= r && r <= '9') || r == '+' {
			return r
		}
		return -1
	}, strings.ToLower(name))
}
