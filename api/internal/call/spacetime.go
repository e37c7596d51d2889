package call

import (
	"regexp"
	"strings"

	"plat/features"
	"plat/internal/geometry/geo"
)

// Metres returns nil if the parameter is absent.
func (p *Params) Metres(name string) *float64 {
	numbers := p.Numbers(name, "metres with no unit", 1)
	if numbers == nil {
		return nil
	}
	return &numbers[0]
}

// System returns CRS84 if the parameter is absent or bad.
func (p *Params) System(name string) *System {
	if !p.Has(name) {
		return CRS84
	}
	return p.SystemIn(name, p.Text(name))
}

// SystemIn reads the text of a parameter or a header of that name. It returns CRS84 if that is bad.
func (p *Params) SystemIn(name, text string) *System {
	system := FindSystem(text)
	if system == nil {
		p.Fail("%s is %.80q; it must be %s, or an EPSG or Esri code that Plat knows, such as EPSG:27700 or %s",
			name, text, CRS84.URI, EPSG3857.URI)
		return CRS84
	}
	return system
}

// Corners takes two corners of two or three numbers each, and ignores their heights.
func Corners(numbers []float64) geo.Box {
	upper := numbers[len(numbers)/2:]
	return geo.Box{MinX: numbers[0], MinY: numbers[1], MaxX: upper[0], MaxY: upper[1]}
}

// Corners reads bbox as it is written. It returns nil if that is absent or bad.
func (p *Params) Corners() *geo.Box {
	numbers := p.Numbers("bbox", "west,south,east,north", 4, 6)
	if numbers == nil {
		return nil
	}
	return new(Corners(numbers))
}

// Heights reads the third and sixth numbers of bbox. It returns nil if there are none.
func (p *Params) Heights() *features.Heights {
	if strings.Count(p.Text("bbox"), ",") != 5 {
		return nil
	}
	numbers := p.Numbers("bbox", "west,south,low,east,north,high", 6)
	if numbers == nil {
		return nil
	}
	return &features.Heights{Low: numbers[2], High: numbers[5]}
}

// BBox reads bbox and bbox-crs, as lon/lat. The system must not be curved.
func (p *Params) BBox() *features.Box {
	corners := p.Corners()
	toLonLat := p.System("bbox-crs").ToLonLat
	if corners == nil {
		return nil
	}
	box := &features.Box{West: corners.MinX, South: corners.MinY, East: corners.MaxX, North: corners.MaxY}
	if toLonLat != nil {
		box.West, box.South = toLonLat(box.West, box.South)
		box.East, box.North = toLonLat(box.East, box.North)
	}
	// Maps zoomed far out ask for more than the globe, but a box wholly off it is a mistake.
	if min(box.South, box.North) > 90 || max(box.South, box.North) < -90 {
		p.Fail("bbox %.100q is off the globe; it is west,south,east,north in degrees, unless bbox-crs says otherwise",
			p.Text("bbox"))
	}
	return box
}

// spaceForPlus finds a time zone whose + was not escaped, and so arrived as a space.
var spaceForPlus = regexp.MustCompile(`(:\d\d(?:\.\d+)?) (\d\d)`)

// leapSecond finds the second that RFC 3339 allows and Go's times lack.
var leapSecond = regexp.MustCompile(`(\d\d:\d\d):60(?:\.\d+)?`)

// Interval reads an instant, or start/end where either may be open. What is open or absent is empty.
func (p *Params) Interval(name string) (start, end string) {
	if !p.Has(name) {
		return "", ""
	}
	text := spaceForPlus.ReplaceAllString(p.Text(name), "$1+$2")
	text = leapSecond.ReplaceAllString(text, "$1:59.999999999")
	start, end, ranged := strings.Cut(text, "/")
	if !ranged {
		end = start
	}
	start = strings.TrimPrefix(start, "..")
	end = strings.TrimPrefix(end, "..")
	if start == "" && end == "" {
		p.Fail("%s is %.80q; it must be a time, or start/end with at most one of them open", name, text)
	}
	return start, end
}
