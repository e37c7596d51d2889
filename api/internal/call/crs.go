package call

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"sync"

	"plat/internal/geometry/crs"
	"plat/internal/geometry/geo"
)

// System is a coordinate system that requests and answers may use. Its functions are nil for CRS84.
type System struct {
	URI string
	// FromLonLat gives NaN for a position that the system has no place for.
	FromLonLat, ToLonLat func(x, y float64) (float64, float64)
	// Curved is set in place of ToLonLat, unless the system's boxes are boxes in lon/lat too.
	Curved *crs.System
	// roughDatum is set if no shift is known between the system's datum and WGS 84.
	roughDatum bool
	// header is the value of Content-Crs, which answers share.
	header []string
}

func newSystem(uri string, fromLonLat, toLonLat func(x, y float64) (float64, float64)) *System {
	return &System{URI: uri, FromLonLat: fromLonLat, ToLonLat: toLonLat, header: []string{"<" + uri + ">"}}
}

// The systems that collections list: lon/lat, lat/lon and Web Mercator.
var (
	CRS84    = newSystem("http://www.opengis.net/def/crs/OGC/1.3/CRS84", nil, nil)
	EPSG4326 = newSystem("http://www.opengis.net/def/crs/EPSG/0/4326", swap, swap)
	EPSG3857 = newSystem("http://www.opengis.net/def/crs/EPSG/0/3857", toMercator, fromMercator)
)

// CRS84h is lon/lat with heights, which is how features are stored.
var CRS84h = newSystem("http://www.opengis.net/def/crs/OGC/0/CRS84h", nil, nil)

// SetSystem names the system of the answer's coordinates.
func (c *Call) SetSystem(system *System) {
	c.Writer.Header()["Content-Crs"] = system.header
	c.WarnOfDatum(system)
}

// WarnOfDatum sets Plat-Warning if a system's positions may be far off for want of a datum shift.
func (c *Call) WarnOfDatum(system *System) {
	if system.roughDatum {
		c.WarnOfNoShift()
	}
}

// WarnOfNoShift sets Plat-Warning, once, for positions that took no datum shift.
func (c *Call) WarnOfNoShift() {
	const kind = "unknown-datum-shift"
	header := c.Writer.Header()
	if !slices.Contains(header.Values("Plat-Warning"), kind) {
		header.Add("Plat-Warning", kind)
	}
}

// systemName matches a URI, a URN or a short name in upper case, and finds the authority, if any, and the code.
var systemName = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^(?:HTTPS?://(?:WWW\.)?OPENGIS\.NET/(?:DEF/CRS|GML/SRS)/|URN:(?:X-)?OGC:DEF:CRS:)?` +
		`(?:(OGC|EPSG|ESRI)(?:[:/][\d.]*[:/]|[:/ ]|\.XML#))?(CRS84H?|\d{4,6})$`)
})

// FindSystem knows a system by its URI, URN or short name. It returns nil for any other.
func FindSystem(name string) *System {
	name = strings.Trim(name, "<>[] ")
	for _, system := range [...]*System{CRS84, EPSG4326, EPSG3857} {
		if name == system.URI {
			return system
		}
	}
	match := systemName().FindStringSubmatch(strings.ToUpper(name))
	if match == nil {
		return nil
	}
	authority := match[1]
	code := match[2]
	if authority != "" && (authority == "OGC") != strings.HasPrefix(code, "CRS") {
		return nil
	}
	switch code {
	case "CRS84":
		return CRS84
	case "CRS84H":
		return CRS84h
	case "4326":
		return EPSG4326
	case "3857":
		return EPSG3857
	}
	return systemForCode(crs.ParseCode(code))
}

// systemForCode gives positions in the order of the authority's axes, as OGC API Features Part 2 asks.
func systemForCode(code int) *System {
	known, err := crs.ForCode(code)
	if err != nil {
		return nil
	}
	if known.Name == "EPSG:3857" {
		return EPSG3857
	}
	system := newSystem(fmt.Sprintf("http://www.opengis.net/def/crs/%s/0/%d", crs.Authority(code), code), nil, nil)
	system.roughDatum = known.LikelyError() > 0
	switch {
	case !known.IsLonLat():
		system.Curved = known
		system.FromLonLat = system.project
	case known.NorthFirst:
		system.FromLonLat = swap
		system.ToLonLat = swap
	}
	return system
}

func (s *System) project(lon, lat float64) (float64, float64) {
	p, ok := s.Curved.FromLonLat(geo.Point{X: lon, Y: lat})
	if !ok {
		return math.NaN(), math.NaN()
	}
	p = s.EastFirst(p)
	return p.X, p.Y
}

// EastFirst changes a position between the order of a curved system's axes and that of package crs.
func (s *System) EastFirst(p geo.Point) geo.Point {
	if s.Curved.NorthFirst {
		p.X, p.Y = p.Y, p.X
	}
	return p
}

// EastFirstBox is EastFirst for a box.
func (s *System) EastFirstBox(box geo.Box) geo.Box {
	if s.Curved.NorthFirst {
		return geo.Box{MinX: box.MinY, MinY: box.MinX, MaxX: box.MaxY, MaxY: box.MaxX}
	}
	return box
}

const (
	// MercatorRadius is that of EPSG3857's sphere, in metres.
	MercatorRadius = 6378137
	radians        = math.Pi / 180
)

func swap(x, y float64) (float64, float64) { return y, x }

func toMercator(lon, lat float64) (x, y float64) {
	// A pole is infinitely far north; this is 11 m short of it.
	lat = min(max(lat, -89.9999), 89.9999)
	x = lon * radians * MercatorRadius
	y = math.Asinh(math.Tan(lat*radians)) * MercatorRadius
	return x, y
}

func fromMercator(x, y float64) (lon, lat float64) {
	lon = x / MercatorRadius / radians
	lat = math.Atan(math.Sinh(y/MercatorRadius)) / radians
	return lon, lat
}
