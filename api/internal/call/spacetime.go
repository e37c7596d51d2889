package call

import (
	"regexp"
	"strings"

	"plat/features"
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
	system := FindSystem(p.Text(name))
	if system == nil {
		p.Fail("%s is %.80q; it must be %s, %s or %s", name, p.Text(name), CRS84.URI, EPSG4326.URI, EPSG3857.URI)
		return CRS84
	}
	return system
}

// BBox reads bbox and bbox-crs, as lon/lat. It ignores the heights of a six-number box.
func (p *Params) BBox() *features.Box {
	numbers := p.Numbers("bbox", "west,south,east,north", 4, 6)
	toLonLat := p.System("bbox-crs").ToLonLat
	if numbers == nil {
		return nil
	}
	upper := numbers[len(numbers)/2:]
	box := &features.Box{West: numbers[0], South: numbers[1], East: upper[0], North: upper[1]}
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

// Interval reads an instant, or start/end where either may be open. What is open or absent is empty.
func (p *Params) Interval(name string) (start, end string) {
	if !p.Has(name) {
		return "", ""
	}
	text := spaceForPlus.ReplaceAllString(p.Text(name), "$1+$2")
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
