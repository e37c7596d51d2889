package shapefile

import (
	"bytes"
	"math/bits"
	"strconv"
	"time"

	"plat/internal/props"
)

const (
	maxTextBytes = 254
	// maxIntegerBytes is the widest field that GDAL reads as a 64-bit integer.
	maxIntegerBytes = 18
	// A number that is longer than maxRealBytes when written out takes an exponent.
	maxRealBytes = 24
	maxDecimals  = 15
	// exactDigits is how many digits every float64 keeps.
	exactDigits = 15
)

// column is one field of an export.
type column struct {
	name string
	// kind, size and decimals are as in a field's descriptor.
	kind           byte
	size, decimals int
	offset         int
	lastVisit      int

	// The rest is the survey. types has a bit for each props.Type met.
	types uint8
	// textBytes is the width as text, realBytes as a number, and wholeBytes that of what precedes the point.
	textBytes, realBytes, wholeBytes int
	// These count values.
	cut, blank, nested, inexact, undated int
}

func (c *column) survey(value props.Value) {
	kind := value.Type()
	c.types |= 1 << kind
	whole := value.Text()
	text := fitText(whole)
	c.textBytes = max(c.textBytes, len(text))
	if len(text) < len(whole) {
		c.cut++
	}
	switch kind {
	case props.Integer, props.Number:
		c.surveyNumber(value, kind)
	case props.String:
		if len(whole) == 0 || whole[0] == ' ' || whole[len(whole)-1] == ' ' {
			c.blank++
		}
		if c.undated > 0 || !isDate(whole) {
			c.undated++
		}
	case props.Array, props.Object:
		c.nested++
	default:
	}
}

func (c *column) surveyNumber(value props.Value, kind props.Type) {
	var room [maxRealBytes]byte
	text, inRange := appendReal(room[:0], value)
	if !inRange || (kind == props.Integer && !isExactFloat(value)) {
		c.inexact++
	}
	whole, fraction, _ := bytes.Cut(text, []byte("."))
	c.realBytes = max(c.realBytes, len(text))
	c.wholeBytes = max(c.wholeBytes, len(whole))
	c.decimals = max(c.decimals, len(fraction))
}

func isExactFloat(integer []byte) bool {
	if len(integer) <= exactDigits {
		return true
	}
	v, _ := strconv.ParseFloat(string(integer), 64)
	return strconv.FormatFloat(v, 'f', 0, 64) == string(integer)
}

// isDate leaves out the year 0, which readers take for null.
func isDate(text []byte) bool {
	if len(text) != len(time.DateOnly) {
		return false
	}
	date, err := time.Parse(time.DateOnly, string(text))
	return err == nil && date.Year() > 0
}

// fitText returns as much of a text as a field holds. Readers stop at a NUL.
func fitText(text []byte) []byte { return beforeNUL(cutAtCharacter(text, maxTextBytes)) }

// appendReal appends a JSON number in at most maxRealBytes, with an exponent only if it must.
func appendReal(dst, number []byte) (_ []byte, inRange bool) {
	if len(number) <= maxRealBytes && bytes.IndexByte(number, 'e') < 0 && bytes.IndexByte(number, 'E') < 0 {
		return append(dst, number...), true
	}
	v, err := strconv.ParseFloat(string(number), 64)
	text := strconv.AppendFloat(dst, v, 'f', -1, 64)
	if len(text)-len(dst) > maxRealBytes {
		text = strconv.AppendFloat(dst, v, 'e', -1, 64)
	}
	return text, err == nil
}

// settle chooses the narrowest field that holds every value surveyed.
func (c *column) settle(losses *losses) {
	const numbers = 1<<props.Integer | 1<<props.Number
	isNumeric := c.types != 0 && c.types&^numbers == 0
	decimals := min(max(c.decimals, 1), maxDecimals)
	c.decimals = 0
	switch {
	case c.types == 1<<props.Boolean:
		c.kind = 'L'
		c.size = 1
	case c.types == 1<<props.String && c.undated == 0:
		c.kind = 'D'
		c.size = len("YYYYMMDD")
	case c.types == 1<<props.Integer && c.textBytes <= maxIntegerBytes:
		c.kind = 'N'
		c.size = c.textBytes
	case isNumeric && c.types != 1<<props.Integer && c.inexact == 0:
		c.kind = 'N'
		c.size = max(c.realBytes, c.wholeBytes+1+decimals)
		c.decimals = decimals
	default:
		c.kind = 'C'
		c.size = max(c.textBytes, 1)
		c.noteTextLosses(losses, isNumeric)
	}
}

func (c *column) noteTextLosses(losses *losses, isNumeric bool) {
	const nested = 1<<props.Array | 1<<props.Object
	field := strconv.Quote(c.name)
	if isNumeric {
		losses.add(bigNumber, 1, field)
	} else if bits.OnesCount8(c.types) > 1 && c.types != nested {
		losses.add(mixedValues, 1, field)
	}
	losses.add(nestedValue, c.nested, field)
	losses.add(cutText, c.cut, field)
	losses.add(blankText, c.blank, field)
}

// nullByte is what a cell with no value is filled with.
func (c *column) nullByte() byte {
	if c.kind == 'D' {
		return '0'
	}
	return ' '
}

// put writes a value that was surveyed into a cell of nulls.
func (c *column) put(cell []byte, value props.Value) {
	switch c.kind {
	case 'L':
		cell[0] = value[0] - 'a' + 'A' // The T of true, or the F of false.
	case 'D':
		date := value.Text()
		copy(cell, date[:4])
		copy(cell[4:], date[5:7])
		copy(cell[6:], date[8:])
	case 'N':
		var room [maxRealBytes]byte
		text, _ := appendReal(room[:0], value)
		copy(cell[len(cell)-len(text):], text)
	default:
		copy(cell, fitText(value.Text()))
	}
}
