package cql2

import (
	"bytes"
	"cmp"
	"math"
	"strconv"
	"strings"
	"time"

	"plat/internal/geometry/shape"
	"plat/internal/props"
)

// kind is a set of types. A value has one, or none if it is null.
type kind uint8

const (
	booleans kind = 1 << iota
	numbers
	texts
	times
	intervals
	geometries
	// nested is an array or an object, whose text is its JSON.
	nested

	scalars  = booleans | numbers | texts | times
	anything = nested<<1 - 1
)

// kindNames is in the order of the kinds' bits.
var kindNames = [...]string{
	"a condition", "a number", "text", "a time", "an interval", "a geometry", "an array or object",
}

func (k kind) String() string {
	var names []string
	for i, name := range kindNames {
		if k&(1<<i) != 0 {
			names = append(names, name)
		}
	}
	return strings.Join(names, " or ")
}

type value struct {
	kind kind
	// whole marks a number that integer holds exactly, and dateOnly a time that is a whole day.
	whole, dateOnly bool
	// integer is also 1 for true.
	integer int64
	number  float64
	// text is also the digits of a whole number that is too large for integer.
	text  []byte
	time  time.Time
	shape *shape.Shape
	// ends holds an interval's two times.
	ends *[2]value
}

func boolean(b bool) value {
	if b {
		return value{kind: booleans, integer: 1}
	}
	return value{kind: booleans}
}

func (v value) isTrue() bool  { return v.kind == booleans && v.integer == 1 }
func (v value) isFalse() bool { return v.kind == booleans && v.integer == 0 }

func integer(n int64) value { return value{kind: numbers, whole: true, integer: n, number: float64(n)} }

// float is null for what has no value, such as a division by zero.
func float(f float64) value {
	if math.IsNaN(f) || math.IsInf(f, 0) {
		return value{}
	}
	return value{kind: numbers, number: f}
}

func parseNumber[Text ~string | ~[]byte](text Text) value {
	if len(text) > 0 && props.Value(text).Type() == props.Integer {
		if n, err := strconv.ParseInt(string(text), 10, 64); err == nil {
			return integer(n)
		}
		// One that is too large keeps its digits, if their order is that of the numbers.
		f, err := strconv.ParseFloat(string(text), 64)
		if err == nil && text[0] >= '1' && text[0] <= '9' {
			return value{kind: numbers, number: f, text: []byte(text)}
		}
	}
	if f, err := strconv.ParseFloat(string(text), 64); err == nil {
		return float(f)
	}
	return value{}
}

var kindOfType = [...]kind{
	props.Boolean: booleans,
	props.Integer: numbers,
	props.Number:  numbers,
	props.String:  texts,
	props.Array:   nested,
	props.Object:  nested,
}

func fromJSON(raw props.Value) value {
	switch kindOfType[raw.Type()] {
	case booleans:
		return boolean(raw[0] == 't')
	case numbers:
		return parseNumber(raw)
	case texts:
		return value{kind: texts, text: raw.Text()}
	case nested:
		return value{kind: nested, text: raw}
	default:
		return value{}
	}
}

// asTime reads text as a time. Anything that is none becomes null.
func asTime(v value) value {
	if v.kind == times {
		return v
	}
	if moment, dateOnly, ok := props.ParseTime(v.text); ok {
		return value{kind: times, time: moment, dateOnly: dateOnly}
	}
	return value{}
}

// order compares two values of one kind. Beside a date, a timestamp counts as its day in UTC.
func order(a, b value) int {
	const day = 24 * time.Hour
	switch {
	case a.kind == texts:
		return bytes.Compare(a.text, b.text)
	case a.kind == times && (a.dateOnly || b.dateOnly):
		return a.time.Truncate(day).Compare(b.time.Truncate(day))
	case a.kind == times:
		return a.time.Compare(b.time)
	case a.kind == booleans || (a.whole && b.whole):
		return cmp.Compare(a.integer, b.integer)
	case (a.whole || a.text != nil) && (b.whole || b.text != nil):
		// At least one is too large for integer, and the other has no digits unless it is too.
		if len(a.text) != len(b.text) {
			return cmp.Compare(len(a.text), len(b.text))
		}
		return bytes.Compare(a.text, b.text)
	}
	return cmp.Compare(a.number, b.number)
}

func isEqual(order int) bool { return order == 0 }

// compared is null unless the two can be compared.
func compared(a, b value, holds func(order int) bool) value {
	timeAndText := a.kind|b.kind == times|texts
	if timeAndText {
		a, b = asTime(a), asTime(b)
	}
	if a.kind != b.kind || a.kind&scalars == 0 {
		return value{}
	}
	return boolean(holds(order(a, b)))
}

// Compare orders any two JSON values, for sorting: null or missing, then booleans,
// numbers, text, and the rest by their JSON.
func Compare(a, b props.Value) int {
	x, y := fromJSON(a), fromJSON(b)
	switch {
	case x.kind != y.kind || x.kind == 0:
		return cmp.Compare(x.kind, y.kind)
	case x.kind&scalars == 0:
		return bytes.Compare(a, b)
	}
	return order(x, y)
}
