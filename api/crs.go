package api

import (
	"math"
	"slices"
	"strings"

	"plat/internal/geometry/geo"
)

const (
	crs84    = "http://www.opengis.net/def/crs/OGC/1.3/CRS84"
	epsg4326 = "http://www.opengis.net/def/crs/EPSG/0/4326"
	epsg3857 = "http://www.opengis.net/def/crs/EPSG/0/3857"

	mercatorRadius = 6378137
	radians        = math.Pi / 180
)

// system is a coordinate system that requests and answers may use. Its functions are nil for CRS84.
type system struct {
	uri                  string
	fromLonLat, toLonLat func(x, y float64) (float64, float64)
}

func swap(x, y float64) (float64, float64) { return y, x }

var systems = []system{
	{uri: crs84},
	{epsg4326, swap, swap},
	{epsg3857, func(lon, lat float64) (float64, float64) {
		// A pole is infinitely far north; this is 11 m short of it.
		lat = min(max(lat, -89.9999), 89.9999)
		return lon * radians * mercatorRadius, math.Asinh(math.Tan(lat*radians)) * mercatorRadius
	}, func(x, y float64) (float64, float64) {
		return x / mercatorRadius / radians, math.Atan(math.Sinh(y/mercatorRadius)) / radians
	}},
}

// findSystem knows a system by the last part of its URI, URN or short name.
func findSystem(name string) *system {
	name = strings.ToUpper(strings.Trim(name, "<>[] "))
	code := name[strings.LastIndexAny(name, "/:")+1:]
	if i := slices.IndexFunc(systems, func(s system) bool { return strings.HasSuffix(s.uri, "/"+code) }); i >= 0 {
		return &systems[i]
	}
	return nil
}

func (p *params) system(name string) *system {
	if !p.has(name) {
		return &systems[0]
	}
	if s := findSystem(p.text(name)); s != nil {
		return s
	}
	p.fail("%s is %.80q; it must be %s, %s or %s", name, p.text(name), crs84, epsg4326, epsg3857)
	return &systems[0]
}

// converted returns a copy of a lon/lat geometry in the system.
func (s *system) converted(g geo.Geometry) geo.Geometry {
	if s.fromLonLat == nil {
		return g
	}
	g.XY, g.Members = slices.Clone(g.XY), slices.Clone(g.Members)
	for i, p := range g.XY {
		g.XY[i].X, g.XY[i].Y = s.fromLonLat(p.X, p.Y)
	}
	for i := range g.Members {
		g.Members[i] = s.converted(g.Members[i])
	}
	return g
}
