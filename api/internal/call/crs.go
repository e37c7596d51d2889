package call

import (
	"math"
	"strings"
)

// System is a coordinate system that requests and answers may use. Its functions are nil for CRS84.
type System struct {
	URI                  string
	FromLonLat, ToLonLat func(x, y float64) (float64, float64)
	// header is the value of Content-Crs, which answers share.
	header []string
}

func newSystem(uri string, fromLonLat, toLonLat func(x, y float64) (float64, float64)) *System {
	return &System{URI: uri, FromLonLat: fromLonLat, ToLonLat: toLonLat, header: []string{"<" + uri + ">"}}
}

// The systems on offer: lon/lat, lat/lon and Web Mercator.
var (
	CRS84    = newSystem("http://www.opengis.net/def/crs/OGC/1.3/CRS84", nil, nil)
	EPSG4326 = newSystem("http://www.opengis.net/def/crs/EPSG/0/4326", swap, swap)
	EPSG3857 = newSystem("http://www.opengis.net/def/crs/EPSG/0/3857", toMercator, fromMercator)
)

// SetSystem names the system of the answer's coordinates.
func (c *Call) SetSystem(system *System) { c.Writer.Header()["Content-Crs"] = system.header }

// FindSystem knows a system by the last part of its URI, URN or short name. It returns nil for any other.
func FindSystem(name string) *System {
	name = strings.ToUpper(strings.Trim(name, "<>[] "))
	code := name[strings.LastIndexAny(name, "/:")+1:]
	for _, system := range [...]*System{CRS84, EPSG4326, EPSG3857} {
		if strings.HasSuffix(system.URI, "/"+code) {
			return system
		}
	}
	return nil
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
