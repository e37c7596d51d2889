package gpx

import (
	"bytes"
	"math"
	"strconv"

	"plat/ingest/internal/markup"
	"plat/internal/geometry/geo"
)

func readWaypoint(f *markup.Feature) {
	p, found := readPosition(f)
	z := math.NaN()
	links := 0
	for key := range f.Children() {
		if string(key) != "ele" {
			readField(f, key, &links)
			continue
		}
		text := withPoint(f.Text())
		z = height(text)
		f.Properties.Add([]byte("ele"), text, markup.Number)
	}
	if found {
		f.AddPosition(&f.Points, p, z)
	}
}

// readPath reads a route, or a track with a line for each segment.
func readPath(f *markup.Feature) {
	links := 0
	for key := range f.Children() {
		switch string(key) {
		case "rtept", "trkpt":
			readPathPoint(f)
		case "trkseg":
			f.EndPath(&f.Lines, 2)
			readSegment(f)
		default:
			readField(f, key, &links)
		}
	}
	f.EndPath(&f.Lines, 2)
}

func readSegment(f *markup.Feature) {
	for key := range f.Children() {
		if string(key) == "trkpt" {
			readPathPoint(f)
		}
	}
	f.EndPath(&f.Lines, 2)
}

func readPathPoint(f *markup.Feature) {
	p, found := readPosition(f)
	if !found {
		return
	}
	z := math.NaN()
	position := len(f.Lines.XY)
	f.Leaves(func(name, text []byte) {
		if string(name) == "ele" {
			z = height(withPoint(text))
		}
		if isNumeric(name) {
			text = asNumber(text)
		}
		if string(name) != "ele" || math.IsNaN(z) {
			f.Track.Set(name, position, text)
		}
	})
	f.AddPosition(&f.Lines, p, z)
}

// readPosition reads the attributes of the start tag.
func readPosition(f *markup.Feature) (p geo.Point, found bool) {
	p.X = readCoordinate(f, "lon")
	p.Y = readCoordinate(f, "lat")
	if math.IsNaN(p.X) || math.IsNaN(p.Y) {
		f.Missing = true
		return p, false
	}
	return p, true
}

func readCoordinate(f *markup.Feature, name string) float64 {
	text := f.Attribute(name)
	v, ok := markup.Coordinate(withPoint(text))
	if !ok {
		f.NotANumber(text)
	}
	return v
}

// withPoint mends the decimal comma that programs write under some locales.
func withPoint(number []byte) []byte {
	if bytes.IndexByte(number, ',') < 0 {
		return number
	}
	return bytes.Replace(number, []byte(","), []byte("."), 1)
}

// height returns NaN for what is not one.
func height(text []byte) float64 {
	if z, ok := markup.Coordinate(text); ok {
		return z
	}
	return math.NaN()
}

// readField makes properties of a feature's child. links counts the feature's links.
func readField(f *markup.Feature, key []byte, links *int) {
	if string(key) != "link" {
		isExtension := !isText(key)
		f.Leaves(func(name, text []byte) {
			if isNumeric(name) || isExtension && markup.IsQuantity(name, text) {
				f.Properties.Add(name, asNumber(text), markup.Number)
			} else {
				f.Properties.Add(name, text, markup.String)
			}
		})
		return
	}
	*links++
	prefix := "link" + strconv.Itoa(*links) + "_"
	f.Properties.AddText(prefix+"href", f.Attribute("href"))
	f.Leaves(func(name, text []byte) { f.Properties.AddText(prefix+string(name), text) })
}

// isText knows the elements of GPX itself that are no numbers.
func isText(key []byte) bool {
	switch string(key) {
	case "name", "cmt", "desc", "src", "sym", "type", "time", "fix", "url", "urlname":
		return true
	}
	return false
}

// asNumber spells a number as JSON does, where it has a decimal comma, a plus sign or leading zeros.
// It leaves any other text as it is.
func asNumber(text []byte) []byte {
	if markup.IsQuantity(nil, text) {
		return text
	}
	v, ok := markup.Coordinate(withPoint(text))
	if !ok || math.IsNaN(v) {
		return text
	}
	return strconv.AppendFloat(nil, v, 'f', -1, 64)
}

// isNumeric knows the numbers of GPX itself and of Garmin's extensions.
func isNumeric(name []byte) bool {
	switch string(name) {
	case "magvar", "geoidheight", "sat", "hdop", "vdop", "pdop", "ageofdgpsdata", "dgpsid", "number", "course", "speed",
		"Proximity", "Temperature", "Depth", "atemp", "wtemp", "depth", "hr", "cad", "bearing", "power":
		return true
	}
	return false
}
