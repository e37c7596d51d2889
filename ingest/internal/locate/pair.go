package locate

import (
	"math"
	"regexp"
	"strings"
)

// pair is two coordinates from one cell, in the order written.
type pair struct {
	first, second coordinate
	// z is NaN unless the cell is an array of three numbers.
	z float64
	// missing is set if either coordinate is.
	missing bool
	// bracket is the one that opens the pair, or 0.
	bracket byte
	// afterText is set if the pair ends a longer text, such as an address.
	afterText bool
	// evident is set if both have a fraction or a hemisphere, unlike a date, a size or a decimal comma.
	evident bool
}

// maxPairBytes leaves room for an address beside the coordinates.
const maxPairBytes = 1000

// parsePair reads "(lat, lon)" and its kin.
func (n notation) parsePair(cell string) (_ pair, ok bool) {
	if len(cell) > maxPairBytes {
		return pair{}, false
	}
	if p, ok := n.labelledPair(cell); ok {
		return p, true
	}
	if uri, isURI := strings.CutPrefix(cell, "geo:"); isURI {
		cell, _, _ = strings.Cut(uri, ";")
		p, ok := n.separatedPair(cell, ",")
		p.first.axis = northward
		p.second.axis = eastward
		return p, ok
	}
	inner, bracket, afterText := unbracket(cell)
	p, ok := n.barePair(inner)
	// This is how R writes the points of package sf.
	if ok && strings.HasPrefix(cell, "c(") {
		p.first.axis = eastward
		p.second.axis = northward
		afterText = false
		bracket = '['
	}
	p.bracket = bracket
	p.afterText = afterText
	if bracket != '[' {
		p.z = math.NaN()
	}
	return p, ok
}

// unbracket returns what is within the brackets that end a cell, or else the cell.
func unbracket(cell string) (inner string, bracket byte, afterText bool) {
	for _, brackets := range [...]string{"()", "[]", "{}"} {
		start := strings.LastIndexByte(cell, brackets[0])
		if strings.HasSuffix(cell, brackets[1:]) && (start == 0 || start > 0 && brackets == "()") {
			return strings.TrimSpace(cell[start+1 : len(cell)-1]), brackets[0], start > 0
		}
	}
	return cell, 0, false
}

func (n notation) barePair(text string) (_ pair, ok bool) {
	if len(text) > 2*maxCoordinateBytes || !strings.ContainsAny(text, "0123456789,;") {
		return pair{}, false
	}
	// A comma is tried last, as it may be the decimal mark.
	for _, separator := range [...]string{";", "|", "/", ", ", " ", ","} {
		if p, ok := n.separatedPair(text, separator); ok {
			return p, true
		}
	}
	return n.anglePair(text)
}

// separatedPair allows for a height and an accuracy after the coordinates, as survey apps write them.
func (n notation) separatedPair(text, separator string) (_ pair, ok bool) {
	if !strings.Contains(text, separator) {
		return pair{}, false
	}
	parts := strings.Split(text, separator)
	if separator == " " {
		parts = strings.Fields(strings.Replace(text, " - ", " ", 1))
	}
	if len(parts) < 2 || len(parts) > 4 {
		return pair{}, false
	}
	p, ok := n.pairOf(parts[0], parts[1])
	for _, extra := range parts[2:] {
		v, isNumber := Number(strings.TrimSpace(extra))
		// Without fractions, they could be minutes and seconds, or decimals after commas.
		ok = ok && isNumber && (p.evident || separator == ", " || separator == "," && strings.Contains(text, "."))
		if len(parts) == 3 {
			p.z = v
		}
	}
	return p, ok
}

func (n notation) pairOf(first, second string) (_ pair, ok bool) {
	p := pair{z: math.NaN(), evident: true}
	for i, text := range [...]string{first, second} {
		text = strings.TrimSpace(text)
		if quoted := len(text) > 1 && (text[0] == '"' || text[0] == '\''); quoted {
			text = strings.Trim(text, text[:1])
		}
		c, err := n.parse(text)
		if err != nil && !IsMissing(text) {
			return p, false
		}
		p.missing = p.missing || err != nil
		p.evident = p.evident && (c.axis != anyAxis || strings.ContainsAny(text, ".,°"))
		if i == 0 {
			p.first = c
		} else {
			p.second = c
		}
	}
	bothOrNeither := (p.first.axis == anyAxis) == (p.second.axis == anyAxis)
	differ := p.first.axis == anyAxis || p.first.axis != p.second.axis
	return p, p.missing || bothOrNeither && differ
}

// anglePair finds where two angles meet that have spaces within them, or none between them.
func (n notation) anglePair(text string) (_ pair, ok bool) {
	if !strings.ContainsAny(text, "NSns°北南") {
		return pair{}, false
	}
	for at, r := range text {
		first := strings.TrimRight(text[:at], " ,")
		p, ok := n.pairOf(first, text[at:])
		marked := r == ' ' && strings.Contains(first, "°") && strings.Contains(text[at:], "°")
		if ok && !p.missing && (p.first.axis != anyAxis || marked) {
			return p, true
		}
	}
	return pair{}, false
}

var (
	labelledLon = regexp.MustCompile(`(?i)\b_?(?:longitude|long|lon|lng)['"]?\s*[:=]\s*['"]?([^,;&'")}\s]*)`)
	labelledLat = regexp.MustCompile(`(?i)\b_?(?:latitude|lat)['"]?\s*[:=]\s*['"]?([^,;&'")}\s]*)`)
)

// labelledPair reads one whose coordinates are named, as in {"lat": 48.85, "lng": 2.35}.
func (n notation) labelledPair(cell string) (_ pair, ok bool) {
	if !strings.ContainsAny(cell, ":=") || !strings.Contains(strings.ToLower(cell), "lat") {
		return pair{}, false
	}
	lon := labelledLon.FindAllStringSubmatch(cell, 2)
	lat := labelledLat.FindAllStringSubmatch(cell, 2)
	if len(lon) != 1 || len(lat) != 1 {
		return pair{}, false
	}
	p, ok := n.pairOf(lon[0][1], lat[0][1])
	p.first.axis = eastward
	p.second.axis = northward
	p.evident = true
	return p, ok
}
