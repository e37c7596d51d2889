// Package when reads times as people's files have them. Some values can be read two ways,
// so a column is first surveyed for those that can be read only one.
package when

import (
	"math"
	"slices"
	"strconv"
	"time"

	"plat/internal/fault"
	"plat/internal/props"
)

// The formats that a user can name.
const (
	DayFirst          = "day-first"
	MonthFirst        = "month-first"
	EpochSeconds      = "epoch-seconds"
	EpochMilliseconds = "epoch-milliseconds"
)

// CheckFormat takes the empty one too.
func CheckFormat(format string) error {
	if !slices.Contains([]string{"", DayFirst, MonthFirst, EpochSeconds, EpochMilliseconds}, format) {
		return fault.Invalid("there is no time format %.40q; there are %s, %s, %s and %s",
			format, DayFirst, MonthFirst, EpochSeconds, EpochMilliseconds)
	}
	return nil
}

// Reading is how a column's values are read. It is comparable. No survey or format gives the zero value.
type Reading struct {
	// order is how to read a date that ends with its year. The other is tried too, unless it is strict.
	order  order
	strict bool
	unit   unit
}

type order uint8

const (
	noOrder order = iota
	dayFirst
	monthFirst
)

// unit is what a plain number is.
type unit uint8

const (
	noUnit unit = iota
	// digits is as in 20200131.
	digits
	seconds
	milliseconds
)

// Named returns the reading of a format that the user has given.
func Named(format string) Reading {
	switch format {
	case DayFirst:
		return Reading{order: dayFirst, strict: true, unit: digits}
	case MonthFirst:
		return Reading{order: monthFirst, strict: true, unit: digits}
	case EpochSeconds:
		return Reading{unit: seconds}
	}
	return Reading{unit: milliseconds}
}

// Time is a moment, or a whole day in UTC.
type Time struct {
	time.Time
	DateOnly bool
}

// Read reads a value's text: a string's content, or a number. Without a zone, a time is in UTC.
func (r Reading) Read(text []byte) (Time, bool) {
	if moment, dateOnly, ok := props.ParseTime(text); ok {
		return Time{moment, dateOnly}, true
	}
	if number, isNumber := parseNumber(text); isNumber {
		return r.unit.read(text, number)
	}
	w, ok := parseWritten(text)
	switch {
	case !ok:
		return Time{}, false
	case !w.endsWithYear:
		return w.read(monthFirst)
	case r.order == noOrder:
		return Time{}, false
	}
	t, ok := w.read(r.order)
	if !ok && !r.strict {
		return w.read(dayFirst + monthFirst - r.order)
	}
	return t, ok
}

func parseNumber(text []byte) (float64, bool) {
	if len(text) == 0 || len(text) > 32 || text[len(text)-1] < '0' || text[len(text)-1] > '9' {
		return 0, false
	}
	if slices.ContainsFunc(text, func(c byte) bool { return c == '/' || c == ':' || c == ' ' }) {
		return 0, false // This spares making an error.
	}
	number, err := strconv.ParseFloat(string(text), 64)
	return number, err == nil
}

// The seconds at which the years 1 and 10000 start.
const firstSecond, lastSecond = -62135596800, 253402300800

func (u unit) read(text []byte, number float64) (Time, bool) {
	switch u {
	case noUnit:
		return Time{}, false
	case digits:
		return readDigits(text)
	case seconds:
		number *= 1e3
	}
	if !(number >= firstSecond*1e3 && number < lastSecond*1e3) {
		return Time{}, false
	}
	whole, fraction := math.Modf(number)
	rest := time.Duration(math.Round(fraction*1e3)) * time.Microsecond
	return Time{Time: time.UnixMilli(int64(whole)).Add(rest).UTC()}, true
}

// readDigits reads a date of the years 1600 to 2199, and perhaps its hour, minute and second, with nothing between.
func readDigits(text []byte) (Time, bool) {
	const layout = "20060102150405"
	if len(text) < 8 || len(text) > len(layout) || len(text)%2 != 0 {
		return Time{}, false
	}
	moment, err := time.Parse(layout[:len(text)], string(text))
	return Time{moment, len(text) == 8}, err == nil && moment.Year() >= 1600 && moment.Year() < 2200
}
