package measure

import (
	"math"
	"math/rand/v2"
	"testing"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/wkt"
)

// Published figures of the WGS 84 ellipsoid.
const (
	surface         = 5.10065621724e14
	quarterMeridian = 10001965.729
	equator         = 2 * math.Pi * 6378137
)

func parse(t *testing.T, text string) *geo.Geometry {
	reader := wkt.Parser{Text: text}
	g, err := reader.Prefix()
	if err != nil {
		t.Fatal(err)
	}
	return &g
}

func near(got, want, share float64) bool { return math.Abs(got-want) <= share*want }

func TestKnownFigures(t *testing.T) {
	for text, want := range map[string][2]float64{
		"POINT(1 2)":                {0, 0},
		"LINESTRING(7 0, 7 90)":     {0, quarterMeridian},
		"LINESTRING(180 0, 180 90)": {0, quarterMeridian},
		"LINESTRING(-180 0, 180 0)": {0, equator},
		"POLYGON((-180 -90, 180 -90, 180 90, -180 90, -180 -90))": {surface, 0},
		"POLYGON((-180 0, 180 0, 180 -90, -180 -90, -180 0))":     {surface / 2, equator},
		"POLYGON((90 0, 180 0, 180 90, 90 90, 90 0))":             {surface / 8, equator/4 + 2*quarterMeridian},
		"MULTIPOLYGON(((135 0, 180 0, 180 90, 135 90, 135 0)), ((-180 0, -135 0, -135 90, -180 90, -180 0)))": {
			surface / 8, equator/4 + 2*quarterMeridian},
		"GEOMETRYCOLLECTION(LINESTRING(0 0, 0 90), POLYGON((0 0, 90 0, 90 90, 0 90, 0 0)))": {
			surface / 8, equator/4 + 3*quarterMeridian},
		"POLYGON((-180 -90, 180 -90, 180 90, -180 90, -180 -90), (0 0, 90 0, 90 90, 0 90, 0 0))": {
			surface * 7 / 8, equator/4 + 2*quarterMeridian},
	} {
		g := parse(t, text)
		if !near(Area(g), want[0], 1e-8) || !near(Length(g), want[1], 1e-8) {
			t.Errorf("%s has area %v and length %v, want %v", text, Area(g), Length(g), want)
		}
	}
}

type vector [3]float64

func inSpace(lon, lat float64) vector {
	sinLon, cosLon := math.Sincos(lon * math.Pi / 180)
	sinLat, cosLat := math.Sincos(lat * math.Pi / 180)
	normal := 6378137 / math.Sqrt(1-squaredEccentricity*sinLat*sinLat)
	return vector{normal * cosLat * cosLon, normal * cosLat * sinLon, normal * (1 - squaredEccentricity) * sinLat}
}

func (a vector) minus(b vector) vector { return vector{a[0] - b[0], a[1] - b[1], a[2] - b[2]} }
func (a vector) length() float64       { return math.Sqrt(a[0]*a[0] + a[1]*a[1] + a[2]*a[2]) }
func (a vector) cross(b vector) vector {
	return vector{a[1]*b[2] - a[2]*b[1], a[2]*b[0] - a[0]*b[2], a[0]*b[1] - a[1]*b[0]}
}

// byFacets measures a triangle as a mesh of flat pieces in space.
func byFacets(a, b, c geo.Point) (area, perimeter float64) {
	const n = 200
	at := func(i, k float64) vector {
		return inSpace(a.X+(b.X-a.X)*i/n+(c.X-a.X)*k/n, a.Y+(b.Y-a.Y)*i/n+(c.Y-a.Y)*k/n)
	}
	for i := 0.0; i < n; i++ {
		perimeter += at(i+1, 0).minus(at(i, 0)).length() + at(0, i+1).minus(at(0, i)).length()
		perimeter += at(i+1, n-i-1).minus(at(i, n-i)).length()
		for k := 0.0; i+k < n; k++ {
			// The parallelogram of the tangents at a facet's middle is twice that facet.
			facet := func(i, k float64) float64 {
				const h = 0.05
				return at(i+h, k).minus(at(i-h, k)).cross(at(i, k+h).minus(at(i, k-h))).length() / (8 * h * h)
			}
			area += facet(i+1.0/3, k+1.0/3)
			if i+k < n-1 {
				area += facet(i+2.0/3, k+2.0/3)
			}
		}
	}
	return area, perimeter
}

func TestTrianglesAgainstAMesh(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for i := range 24 {
		size := math.Pow(10, 1.8-4*rng.Float64())
		width := size
		south := (180-size)*rng.Float64() - 90
		if i%3 == 0 { // At a pole, and far round it.
			south = 90 - size
			width = 120
		}
		corner := func() geo.Point { return geo.Point{X: 50 + width*rng.Float64(), Y: south + size*rng.Float64()} }
		a, b, c := corner(), corner(), corner()
		g := &geo.Geometry{Kind: geo.KindPolygon, XY: []geo.Point{a, b, c, a}, Ends: []int32{4}, Polygons: []int32{1}}
		area, perimeter := byFacets(a, b, c)
		if !near(Area(g), area, 1e-5) || !near(Length(g), perimeter, 1e-5) {
			t.Errorf("%v has area %v and length %v, want %v and %v", g.XY, Area(g), Length(g), area, perimeter)
		}
	}
}
