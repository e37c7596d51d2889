// Package crs converts coordinates between WGS 84 lon/lat and other systems.
//
// The formulas are those of IOGP Guidance Note 7-2 and Snyder's Map Projections (1987).
// As in GDAL's files, x is east and y north even where the system's authority puts north
// first; axes that point south or west keep their order. Heights pass through unchanged.
package crs

import (
	"context"
	"math"
	"regexp"
	"strconv"
	"strings"
	"sync"

	"plat/internal/fault"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/mend"
)

const radians = math.Pi / 180

// remedy ends the refusal of a system that GDAL can convert.
const remedy = "convert the file first: ogr2ogr -t_srs EPSG:4326 converted.geojson INPUT"

// System is a coordinate system that can be converted. It is shared, and must not be changed.
type System struct {
	// Name is its code, such as EPSG:27700, or the name in its WKT.
	Name string
	// NorthFirst is set if it came by a code whose authority gives y before x.
	NorthFirst bool
	// AssumedDatum is the placeholder, such as "unknown", that stood for a datum and was taken for WGS 84.
	AssumedDatum string

	definition
	projection
	projected bool
	// areas is where the system is meant to be used, or nil if that is not known.
	areas []area
}

// Parse reads WKT, PROJJSON, or a code in any common spelling: 27700, EPSG:27700, a URN or an OGC URL.
func Parse(text string) (*System, error) {
	text = strings.Trim(text, "\ufeff\x00 \t\r\n")
	if strings.ContainsAny(text, "[({") {
		parse := parseTree
		if text[0] == '{' {
			parse = parsePROJJSON
		}
		root, err := parse(text)
		if err != nil {
			return nil, err
		}
		return fromTree(root)
	}
	if namesLonLat(text) {
		return ForCode(lonLatCode)
	}
	code := ParseCode(text)
	if code == 0 {
		return nil, fault.Invalid("the coordinate system %.80q is neither WKT nor a code such as EPSG:27700", text)
	}
	return ForCode(code)
}

func namesLonLat(text string) bool {
	bare := simplify(text)
	for _, name := range [...]string{"crs84", "crs84h", "crs83", "wgs84"} {
		if strings.HasSuffix(bare, name) && !strings.Contains(text, "+") {
			return true
		}
	}
	return false
}

var codePattern = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?i)^(?:.*?(?:EPSG|ESRI)(?:[:/][\d.]*[:/]|[: /]|\.xml#)?)?(\d{4,6})(?:$|[,+])`)
})

// ParseCode returns the EPSG or Esri code in any common spelling of one, or else 0.
func ParseCode(text string) int {
	match := codePattern().FindStringSubmatch(text)
	if match == nil {
		return 0
	}
	code, _ := strconv.Atoi(match[1]) // Six digits fit.
	return code
}

// IsLonLat reports whether coordinates need no change.
func (s *System) IsLonLat() bool {
	return !s.projected && s.datum.shifts == nil && s.meridian == 0 && s.unit == 1
}

// IsProjected reports whether coordinates are lengths rather than angles.
func (s *System) IsProjected() bool { return s.projected }

// LikelyError is 0 unless no shift from the system's datum to WGS 84 is known. It is then
// how many metres off the datums around it would be without theirs.
func (s *System) LikelyError() float64 { return s.datum.likelyError }

// LikelyErrorAt is LikelyError, but also counts a place that none of the datum's shifts is for.
// The error there is how far the nearest one would move it.
func (s *System) LikelyErrorAt(lonLat geo.Point) float64 {
	if s.datum.shifts == nil {
		return s.datum.likelyError
	}
	nearest, away := s.datum.shiftAt(lonLat)
	if s.datum.reaches(away) {
		return 0
	}
	return math.Ceil(metresApart(nearest.toWGS84(lonLat, s.ellipsoid), lonLat)/10) * 10
}

// Doubts is what is amiss with where a geometry lies.
type Doubts struct {
	// Stray is set if a position lies far outside the system's area of use. First is that position, as it was given.
	Stray bool
	First geo.Point
	// BeyondShifts is set if a position took a datum shift that was made for another place.
	BeyondShifts bool
	// LikelyError is in metres, and 0 unless a position took no shift because the datum has none for that place.
	LikelyError float64
}

// ToLonLat converts a geometry in place. Longitudes run on unbroken along each
// path, so they may pass ±180, and a ring around a pole ends a turn from its start.
func (s *System) ToLonLat(ctx context.Context, g *geo.Geometry) (doubts Doubts, err error) {
	converted := 0
	g.Each(func(part *geo.Geometry) {
		for i := 0; i < len(part.XY) && err == nil; i++ {
			p := part.XY[i]
			lonLat, beyond := s.point(p)
			if !s.possible(lonLat) {
				err = s.refuse(p)
				return
			}
			part.XY[i] = lonLat
			s.note(&doubts, p, lonLat, beyond)
			converted++
			if converted%mend.VerticesPerCheck == 0 {
				err = ctx.Err()
			}
		}
		if s.method.layout == azimuthal {
			for i := range part.Ends {
				unwrap(part.Path(i))
			}
		}
	})
	return doubts, err
}

// note takes a position, its lon/lat, and how many degrees that is from the nearest shift's area.
func (s *System) note(doubts *Doubts, p, lonLat geo.Point, beyond float64) {
	if !doubts.Stray && s.isStray(p, lonLat) {
		doubts.Stray = true
		doubts.First = p
	}
	switch {
	case s.datum.reaches(beyond):
		doubts.BeyondShifts = doubts.BeyondShifts || beyond > shiftMargin || (beyond > 0 && s.wellInside(lonLat))
	case doubts.LikelyError == 0:
		doubts.LikelyError = s.LikelyErrorAt(lonLat)
	}
}

func (s *System) refuse(p geo.Point) error {
	advice := "name the right one with source-crs"
	if s.FitsSwapped(p) {
		advice = "it would fit with x and y swapped (x comes first); or else " + advice
	}
	return fault.New(ErrWrongSystem, "the position %v, %v lies outside the declared coordinate system; %s",
		p.X, p.Y, advice)
}

// possible reports whether a converted position is one that the system can stand for.
func (s *System) possible(p geo.Point) bool {
	if math.IsNaN(p.X+p.Y) || math.Abs(p.Y) > 90.001 {
		return false
	}
	return math.Abs(p.X) <= 360.1 || s.method.layout == azimuthal
}

// point also returns how many degrees the position is from the nearest shift's area.
func (s *System) point(p geo.Point) (_ geo.Point, beyond float64) {
	p = s.toPlane(p)
	if s.projected {
		lon, lat := s.inverse(p.X, p.Y)
		p = geo.Point{X: lon/radians + s.lon0, Y: lat / radians}
	}
	p.X += s.meridian
	return s.shifted(p)
}

// toPlane measures a position east and north of the projection's origin, in metres or degrees.
func (s *System) toPlane(p geo.Point) geo.Point {
	p = s.axes.toEastNorth(p)
	return geo.Point{X: p.X*s.unit - s.easting, Y: p.Y*s.unit - s.northing}
}

// shifted takes lon/lat from the system's datum to WGS 84.
func (s *System) shifted(p geo.Point) (_ geo.Point, beyond float64) {
	if s.datum.shifts == nil || math.Abs(p.Y) > 90 {
		return p, 0
	}
	shift, beyond := s.datum.shiftAt(p)
	if !s.datum.reaches(beyond) {
		return p, beyond
	}
	return shift.toWGS84(p, s.ellipsoid), beyond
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
