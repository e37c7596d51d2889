package when

import (
	"math"

	"plat/internal/props"
)

// Clue is what one value says of how its column is to be read.
type Clue uint8

// The clues.
const (
	// Plain needs no choice. It may be null.
	Plain Clue = iota
	Unreadable
	OnlyDayFirst
	OnlyMonthFirst
	// EitherOrder gives two different dates, and EitherDotted does so with dots.
	EitherOrder
	EitherDotted
	// Digits could be a date with nothing between its parts. The others are numbers by their size.
	Digits
	SmallNumber
	Seconds
	Milliseconds
	// Clues is how many there are.
	Clues
)

// ClueOf looks at one value.
func ClueOf(value props.Value) Clue {
	text := value.Text()
	if value.Type() == props.Null || len(text) == 0 {
		return Plain
	}
	if _, _, ok := props.ParseTime(text); ok {
		return Plain
	}
	if number, isNumber := parseNumber(text); isNumber {
		return clueOfNumber(text, math.Abs(number))
	}
	w, ok := parseWritten(text)
	if !ok {
		return Unreadable
	}
	_, byMonth := w.read(monthFirst)
	_, byDay := w.read(dayFirst)
	switch {
	case byMonth && (!w.endsWithYear || w.first == w.second):
		return Plain
	case !w.endsWithYear || !byDay && !byMonth:
		return Unreadable
	case !byMonth:
		return OnlyDayFirst
	case !byDay:
		return OnlyMonthFirst
	case w.dotted:
		return EitherDotted
	}
	return EitherOrder
}

// clueOfNumber goes by which unit puts it between 1973 and the year 5000, or as far before 1970.
func clueOfNumber(text []byte, size float64) Clue {
	if _, ok := readDigits(text); ok {
		return Digits
	}
	switch {
	case size < 1e8:
		return SmallNumber
	case size < 1e11:
		return Seconds
	case size < 1e14:
		return Milliseconds
	}
	return Unreadable
}

// Survey counts a column's clues.
type Survey [Clues]int

// Reading returns the one that most values call for. With no sign, a date is month first unless it has dots.
func (s *Survey) Reading() Reading {
	r := Reading{order: monthFirst, unit: digits}
	lead := s[OnlyDayFirst] - s[OnlyMonthFirst]
	if lead > 0 || lead == 0 && s[EitherDotted] > s[EitherOrder] {
		r.order = dayFirst
	}
	switch {
	case s[Digits] > s[Seconds]+s[Milliseconds]:
	case s[Milliseconds] > 0 && s[Milliseconds] >= s[Seconds]:
		r.unit = milliseconds
	case s[Seconds] > 0:
		r.unit = seconds
	}
	return r
}

// Doubt says what was assumed for the values with a clue, or is empty if the column leaves no doubt of them.
func (s *Survey) Doubt(clue Clue) string {
	r := s.Reading()
	order := "month first"
	if r.order == dayFirst {
		order = "day first"
	}
	switch {
	case s[clue] == 0:
	case (clue == OnlyDayFirst || clue == OnlyMonthFirst) && s[OnlyDayFirst] > 0 && s[OnlyMonthFirst] > 0:
		return "Some dates are day first and some month first. Those that could be either were read " + order + "."
	case clue == EitherOrder && s[OnlyDayFirst] == 0 && s[OnlyMonthFirst] == 0:
		return "The dates could be day first or month first, and were read " + order + "."
	case clue == Seconds && r.unit == milliseconds:
		return "Some numbers could be seconds since 1970, but were read as milliseconds, like the rest."
	case clue == Milliseconds && r.unit == seconds:
		return "Some numbers could be milliseconds since 1970, but were read as seconds, like the rest."
	case clue == SmallNumber && r.unit != digits:
		return "Some numbers are so small that they were read as times around 1970."
	}
	return ""
}

// IsClear reports whether every value can be read, and in only one way.
func (s *Survey) IsClear() bool {
	for clue := range Clues {
		if s.Doubt(clue) != "" {
			return false
		}
	}
	hasTwoKindsOfNumber := s[Digits] > 0 && s[Seconds]+s[Milliseconds] > 0
	return s[Unreadable] == 0 && s[SmallNumber] == 0 && !hasTwoKindsOfNumber
}
