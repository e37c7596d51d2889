package features

import (
	"plat/internal/geometry/geo"
	"plat/internal/geometry/mend"
	"plat/internal/geometry/wkt"
)

// Geometry is an immutable geometry in WGS 84 lon/lat. The zero value is the null geometry.
type Geometry geo.Sealed

func sealed(g geo.Geometry) Geometry { return Geometry(geo.Seal(g)) }

func (g *Geometry) flat() *geo.Geometry { return geo.Unseal((*geo.Sealed)(g)) }

// MarshalJSON returns the geometry as GeoJSON.
func (g Geometry) MarshalJSON() ([]byte, error) { return g.flat().AppendGeoJSON(nil), nil }

// Bounds returns the box around the geometry, or nil if it is null or empty.
func (g Geometry) Bounds() *Box { return publicBox(g.flat().Bounds()) }

// Box is a rectangle in degrees. In a query, West above East crosses the
// antimeridian, and longitudes past ±180 wrap.
type Box struct {
	West, South, East, North float64
}

// Heights gives a query's box a floor and a ceiling, in the units of the features' heights.
// What has no height is not tested against them.
type Heights struct {
	Low, High float64
}

func publicBox(b geo.Box) *Box {
	if b.IsEmpty() {
		return nil
	}
	return &Box{West: b.MinX, South: b.MinY, East: b.MaxX, North: b.MaxY}
}

// Point returns a point, or an error if it is off the globe.
func Point(lon, lat float64) (Geometry, error) {
	return checked(geo.Geometry{Kind: geo.KindPoint, XY: []geo.Point{{X: lon, Y: lat}}})
}

// ParseWKT reads a geometry from Well-Known Text.
func ParseWKT(text string) (Geometry, error) {
	g, err := wkt.Parse(text)
	if err != nil {
		return Geometry{}, err
	}
	return checked(g)
}

// checked mends g in place, as an upload would.
func checked(g geo.Geometry) (Geometry, error) {
	if _, err := mend.Geometry(&g); err != nil {
		return Geometry{}, err
	}
	return sealed(g), nil
}
