package csv

import (
	"regexp"
	"strconv"
	"strings"

	"plat/ingest/internal/locate"
	"plat/internal/props"
)

// spelling is a set of ways in which cells are written.
type spelling uint8

const (
	whole spelling = 1 << iota
	pointDecimal
	commaDecimal
	// certain marks a decimal whose mark cannot be a thousands separator, as in 1.5 but not 1.500.
	certain
	boolean
	text
	// grouped is text that looks like a number with thousands separators.
	grouped
	// missing is a marker for no value. It is null among numbers and text among text: NA is also Namibia.
	missing
)

const decimals = pointDecimal | commaDecimal

// spell classifies a cell that is not empty. Leading zeros and plus signs make
// text: they mark codes and telephone numbers.
func spell(cell string) spelling {
	if !startsAsNumber(cell) {
		if strings.EqualFold(cell, "true") || strings.EqualFold(cell, "false") {
			return boolean
		}
		if isMissing(cell) {
			return missing
		}
	}
	rest, negative := strings.CutPrefix(cell, "-")
	if !negative {
		rest = strings.TrimPrefix(cell, "\u2212")
	}
	// before and after count the digits on each side of the decimal mark.
	before := leadingDigits(rest)
	after := 0
	startsWithZero := before > 0 && rest[0] == '0'
	padded := startsWithZero && before > 1
	rest = rest[before:]
	s := whole
	if rest != "" && (rest[0] == '.' || rest[0] == ',') {
		s = pointDecimal
		if rest[0] == ',' {
			s = commaDecimal
		}
		after = leadingDigits(rest[1:])
		if after == 0 {
			return text
		}
		rest = rest[1+after:]
		mayBeThousands := after == 3 && before >= 1 && before <= 3 && !startsWithZero
		if !mayBeThousands {
			s |= certain
		}
	}
	if rest != "" && isExponent(rest, after > 0) {
		rest = ""
		if after > 0 {
			s |= certain
		}
	}
	switch {
	case before+after == 0 || padded:
		return text
	case rest == "":
		return s
	case groupedNumber.MatchString(cell):
		return text | grouped
	}
	return text
}

// isExponent wants a sign, or a decimal before it, for 12E3 is likelier a code.
func isExponent(suffix string, afterDecimal bool) bool {
	if suffix[0] != 'e' && suffix[0] != 'E' {
		return false
	}
	digits := strings.TrimLeft(suffix[1:], "+-")
	if digits == "" || len(digits) > 3 || leadingDigits(digits) < len(digits) {
		return false
	}
	signs := len(suffix) - 1 - len(digits)
	return signs == 1 || signs == 0 && afterDecimal
}

func isMissing(cell string) bool {
	switch cell {
	case "NA", "N/A", "n/a", "NaN", "nan", "NULL", "null", "inf", "-inf", "Inf", "-Inf", `\N`,
		"#N/A", "#DIV/0!", "#VALUE!", "#NUM!", "#REF!":
		return true
	}
	return false
}

var groupedNumber = regexp.MustCompile(`^-?\d{1,3}([.,' \x{a0}\x{202f}]\d{3})+([.,]\d+)?$`)

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func leadingDigits(s string) int {
	count := 0
	for count < len(s) && isDigit(s[count]) {
		count++
	}
	return count
}

// startsAsNumber reports whether a cell starts with a digit, after any minus.
func startsAsNumber(cell string) bool {
	return len(cell) > 0 && isDigit(cell[0]) || len(cell) > 1 && cell[0] == '-' && isDigit(cell[1])
}

// column is one property. Its type is settled over the whole file, so that 7 stays "7" beside "007".
type column struct {
	// label is the name as JSON, with its colon. It is nil for a column that is left out.
	label []byte
	seen  spelling
	kind  props.Type
	// isCoordinate widens the markers for no value to all that a missing coordinate may have.
	isCoordinate bool
}

// settle picks the type, given the decimal mark of the file's coordinates, if
// they show one. doubtful reports numbers that stay text because they could be read two ways.
func (c *column) settle(fileMark spelling) (doubtful bool) {
	marks := c.seen & decimals
	oneCertainMark := marks != decimals && c.seen&certain != 0
	switch {
	case c.seen&^missing == boolean:
		c.kind = props.Boolean
		return false
	case c.seen&(text|boolean) != 0 || c.seen == missing:
		c.kind = props.String
		return c.seen&grouped != 0
	case marks == 0 || marks == fileMark || oneCertainMark:
		c.kind = props.Number
		return false
	}
	c.kind = props.String
	return true
}

func (c *column) appendValue(dst []byte, cell string) []byte {
	switch {
	case c.kind == props.Number && c.seen&commaDecimal == 0 && startsAsNumber(cell):
		return append(dst, cell...)
	case cell == "" || c.kind != props.String && (isMissing(cell) || c.isCoordinate && locate.IsMissing(cell)):
		return append(dst, "null"...)
	case c.kind == props.Boolean:
		return strconv.AppendBool(dst, strings.EqualFold(cell, "true"))
	case c.kind == props.String:
		return props.AppendString(dst, cell)
	}
	digits := strings.TrimLeft(cell, "-\u2212")
	if len(digits) < len(cell) {
		dst = append(dst, '-')
	}
	if leadingDigits(digits) == 0 {
		dst = append(dst, '0')
	}
	return append(dst, strings.Replace(digits, ",", ".", 1)...)
}
