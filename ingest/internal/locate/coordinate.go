package locate

import (
	"errors"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// axis is the direction that a coordinate measures.
type axis uint8

const (
	anyAxis axis = iota
	eastward
	northward
)

// coordinate is a number, with the axis that its hemisphere shows if it has one.
type coordinate struct {
	value float64
	axis  axis
}

// notation is what it takes to read a column's coordinates.
type notation struct {
	// projected rules out minutes and seconds.
	projected bool
	// letterO is 1 where O stands for Ost, -1 where it stands for Oeste, and 0 where nothing tells.
	letterO float64
}

// maxCoordinateBytes is more than any spelling of degrees, minutes and seconds takes.
const maxCoordinateBytes = 64

var (
	errSpelling  = errors.New("it must be a decimal number, or degrees, minutes and seconds")
	errProjected = errors.New("in a projected system it must be a plain decimal number")
	errSixty     = errors.New("minutes and seconds cannot pass 60")
	errLetterO   = errors.New("the letter O is east in some languages and west in others; write E or W")
)

// Number reads a plain coordinate, whose decimal mark is a point or a comma.
func Number(cell string) (_ float64, ok bool) {
	if v, ok := shortDecimal(cell); ok {
		return v, true
	}
	cell = strings.TrimSuffix(cell, "°")
	cell = strings.Replace(cell, ",", ".", 1)
	cell = strings.Replace(cell, "\u2212", "-", 1)
	v, err := strconv.ParseFloat(cell, 64)
	return v, err == nil && !strings.ContainsAny(cell, "xX_nN") // ParseFloat also takes hex, NaN and Inf.
}

// shortDecimal reads the usual coordinate, of up to 15 digits. Those and the power
// of ten are both exact as floats, so their quotient is the nearest float.
func shortDecimal(cell string) (_ float64, ok bool) {
	const exactDigits = 15
	rest, negative := strings.CutPrefix(cell, "-")
	if len(rest) > exactDigits || rest == "" || !isDigit(rest[0]) {
		return 0, false
	}
	var digits int64
	mark := -1
	for i := range len(rest) {
		switch c := rest[i]; {
		case isDigit(c):
			digits = digits*10 + int64(c-'0')
		case mark < 0 && (c == '.' || c == ','):
			mark = i
		default:
			return 0, false
		}
	}
	v := float64(digits)
	if mark >= 0 {
		v /= math.Pow10(len(rest) - 1 - mark)
	}
	if negative {
		v = -v
	}
	return v, true
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// parse reads a coordinate in any spelling.
func (n notation) parse(text string) (coordinate, error) {
	if v, ok := Number(text); ok {
		return coordinate{value: v}, nil
	}
	if n.projected && groupedDigits.MatchString(text) {
		v, _ := Number(strings.Map(dropGroupMark, text))
		return coordinate{value: v}, nil
	}
	c, err := n.parseAngle(text)
	if err != nil && n.projected {
		return c, errProjected
	}
	return c, err
}

// groupMarks are the separators of thousands that cannot be a decimal mark.
const groupMarks = " '’\u00a0\u202f"

var groupedDigits = regexp.MustCompile(`^-?\d{1,3}([` + groupMarks + `]\d{3}){1,2}([.,]\d+)?$`)

func dropGroupMark(r rune) rune {
	if strings.ContainsRune(groupMarks, r) {
		return -1
	}
	return r
}

// parseAngle reads up to three numbers with their marks, and a sign or a hemisphere.
func (n notation) parseAngle(text string) (coordinate, error) {
	if len(text) > maxCoordinateBytes {
		return coordinate{}, errSpelling
	}
	// A spreadsheet keeps a cell as text by an apostrophe, or by a formula such as ="007".
	if formula, found := strings.CutPrefix(text, `="`); found {
		text = strings.TrimSuffix(formula, `"`)
	}
	text = plainMarks.Replace(width.Fold.String(strings.TrimPrefix(text, "'")))
	first := strings.IndexAny(text, "0123456789")
	if first < 0 {
		return coordinate{}, errSpelling
	}
	before := strings.TrimSpace(text[:first])
	before, negative := strings.CutSuffix(before, "-")
	before = strings.TrimSpace(strings.TrimSuffix(before, "+"))
	parts, after := cutAngle(text[first:])
	side, err := n.hemisphere(before + after)
	switch {
	case err != nil:
		return side, err
	case before != "" && after != "", strings.HasSuffix(before, "."), n.projected && len(parts) > 1:
		return side, errSpelling
	case len(parts) == 1 && side.axis != anyAxis && !n.projected:
		parts = unpack(parts[0], side.axis)
	}
	degrees, err := sumAngle(parts)
	if negative || side.value < 0 {
		degrees = -degrees
	}
	return coordinate{value: degrees, axis: side.axis}, err
}

// plainMarks gives each mark one spelling. Â° and U+FFFD are what a wrong encoding leaves of a degree sign.
var plainMarks = strings.NewReplacer(
	"Â°", "°", "º", "°", "˚", "°", "⁰", "°", "*", "°", "度", "°", "도", "°", "\ufffd", "°",
	"''", `"`, "′′", `"`, "’’", `"`, "´´", `"`, "″", `"`, "”", `"`, "“", `"`, "秒", `"`, "초", `"`,
	"′", "'", "’", "'", "‘", "'", "´", "'", "`", "'", "分", "'", "분", "'",
	"\u2212", "-", "\u2013", "-", "\u00a0", " ", "\u202f", " ",
)

// angleMarks lists what may follow the degrees, the minutes and the seconds, longer ones first.
var angleMarks = [...][]string{
	{"°", "degrees", "deg", "d", "D"},
	{"'", "minutes", "min", "m", "M"},
	{`"`, "seconds", "sec"},
}

// cutAngle takes the degrees and any minutes and seconds from a text that starts with a digit.
func cutAngle(text string) (parts []string, rest string) {
	mark := ""
	for place := range angleMarks {
		lastMark := mark
		var number string
		number, text = cutNumber(text)
		mark, text = cutMark(text, place)
		// S is the seconds only if it matches the minutes' mark, as in 30m15s.
		if lastMark == "m" && mark == "" {
			text = strings.TrimPrefix(text, "s")
		} else if lastMark == "M" && mark == "" {
			text = strings.TrimPrefix(text, "S")
		}
		// Surveyors put the mark over the decimal point: 15".5.
		if len(text) > 1 && text[0] == '.' && isDigit(text[1]) && mark != "" {
			var fraction string
			fraction, text = cutNumber(text)
			number += fraction
		}
		parts = append(parts, number)
		next := strings.TrimLeft(text, " :-_")
		if next == "" || !isDigit(next[0]) {
			break
		}
		text = next
	}
	return parts, strings.TrimSpace(text)
}

func cutNumber(text string) (number, rest string) {
	end := len(text) - len(strings.TrimLeft(text, "0123456789.,"))
	return text[:end], text[end:]
}

func cutMark(text string, place int) (mark, rest string) {
	for _, mark := range angleMarks[place] {
		if rest, found := strings.CutPrefix(strings.TrimLeft(text, " "), mark); found {
			return mark, rest
		}
	}
	return "", text
}

// unpack takes apart a number with a hemisphere that is too long for degrees: NMEA's 4807.038N and 01131.000E,
// aviation's 404251N and 0740023W, or 45.30.15N. It leaves other lengths, such as a grid's 530000E.
func unpack(number string, a axis) []string {
	if strings.Count(number, ".") >= 2 {
		return strings.SplitN(number, ".", 3)
	}
	digits := len(number) - len(strings.TrimLeft(number, "0123456789"))
	degrees := 2
	if a == eastward {
		degrees = 3
	}
	switch digits {
	case 4, degrees + 2:
		return []string{number[:digits-2], number[digits-2:]}
	case degrees + 4:
		return []string{number[:degrees], number[degrees : degrees+2], number[degrees+2:]}
	}
	return []string{number}
}

// sumAngle adds up degrees, minutes and seconds. Only the last that is not zero may have a fraction.
func sumAngle(parts []string) (degrees float64, err error) {
	perDegree := 1.0
	hasFraction := false
	for place, part := range parts {
		v, ok := Number(part)
		wholeDigits := len(part) - len(strings.TrimLeft(part, "0123456789"))
		switch {
		case !ok, hasFraction && v != 0, place > 0 && wholeDigits > 2:
			return 0, errSpelling
		case place > 0 && v > 60: // Rounding can give 60 itself.
			return 0, errSixty
		}
		degrees += v / perDegree
		perDegree *= 60
		hasFraction = hasFraction || v != math.Trunc(v)
	}
	return degrees, nil
}

var hemispheres = func() map[string]coordinate {
	sides := map[string]coordinate{"": {1, anyAxis}}
	for side, words := range map[coordinate]string{
		{1, northward}:  "n north nord norte noord с сш пнш 北 北緯 北纬 북위",
		{-1, northward}: "s south sud süd sur sul zuid ю юш пдш 南 南緯 南纬 남위",
		{1, eastward}:   "e east est este ost oost leste ø ö в вд схд 東 东 東経 东经 東經 동경",
		{-1, eastward}:  "w west ouest oeste ovest з зд зхд 西 西経 西经 西經 서경",
	} {
		for word := range strings.FieldsSeq(words) {
			sides[word] = side
		}
	}
	return sides
}()

// hemisphere returns the axis and the sign, as 1 or -1, that a letter or word gives. It may be empty.
func (n notation) hemisphere(word string) (coordinate, error) {
	word = strings.Map(func(r rune) rune {
		if r == '.' || r == ' ' {
			return -1
		}
		return unicode.ToLower(r)
	}, word)
	side, known := hemispheres[word]
	switch {
	case known:
		return side, nil
	case word != "o":
		return side, errSpelling
	case n.letterO == 0:
		return side, errLetterO
	}
	return coordinate{value: n.letterO, axis: eastward}, nil
}
