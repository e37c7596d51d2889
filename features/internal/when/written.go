package when

import (
	"regexp"
	"strconv"
	"strings"
	"time"
)

// written is a date as text has it, and perhaps a time of day.
type written struct {
	year int
	// first and second are the month and the day, unless the year came last: then they may be in either order.
	first, second int
	endsWithYear  bool
	// dotted is as in 31.01.2020, which is written day first everywhere.
	dotted   bool
	hasClock bool
	// clock is from the start of the day in UTC.
	clock time.Duration
}

var (
	numericDate = regexp.MustCompile(`^(\d{1,4})([-/.年]) ?(\d{1,2})[-/.月] ?(\d{1,4})[.日]?`)
	dayThenName = regexp.MustCompile(`^(?:[a-z]+,? )?(\d{1,2})(?:st|nd|rd|th)?[- /]?([a-z]{3,9})\.?,?[- /]?(\d{4}|\d\d)\b`)
	nameThenDay = regexp.MustCompile(`^(?:[a-z]+,? )?([a-z]{3,9})\.? (\d{1,2})(?:st|nd|rd|th)?,? (\d{4})`)
	basicForm   = regexp.MustCompile(`^(\d{4})(\d\d)(\d\d)t(\d\d)(\d\d)(\d\d)`)
	timeOfDay   = regexp.MustCompile(`^(?:t|,? +|:)(\d{1,2}):(\d\d)(?::(\d\d(?:[.,]\d+)?))? ?(?:([ap])\.?m\.?)?` +
		` ?(?:z|utc|gmt)? ?(?:([-+])(\d\d?):?(\d\d)?)?(?: utc| gmt)?$`)
)

func integer(digits string) int {
	n, _ := strconv.Atoi(digits) // An empty part is 0.
	return n
}

// fullYear reads two digits as POSIX does: from 1969 to 2068.
func fullYear(digits string) int {
	year := integer(digits)
	switch {
	case len(digits) > 2:
		return year
	case year < 69:
		return 2000 + year
	}
	return 1900 + year
}

// monthCalled takes English names, whole or cut short, and returns 0 for any other.
func monthCalled(name string) int {
	for month := time.January; month <= time.December; month++ {
		if strings.HasPrefix(strings.ToLower(month.String()), name) {
			return int(month)
		}
	}
	return 0
}

var oddSpaces = strings.NewReplacer("\u00a0", " ", "\u202f", " ")

func parseWritten(value []byte) (w written, ok bool) {
	const longest = 64
	if len(value) > longest {
		return w, false
	}
	text := strings.ToLower(strings.TrimSpace(oddSpaces.Replace(string(value))))
	if len(text) > 8 && text[8] == 't' {
		text = basicForm.ReplaceAllString(text, "$1-$2-$3 $4:$5:$6")
	}
	rest, ok := w.parseDate(text)
	if !ok || rest == "" || rest == "z" || rest == " utc" {
		return w, ok
	}
	ok = w.parseClock(rest)
	return w, ok
}

func (w *written) parseDate(text string) (rest string, ok bool) {
	if m := numericDate.FindStringSubmatch(text); m != nil {
		if len(m[1]) == 4 {
			*w = written{year: integer(m[1]), first: integer(m[3]), second: integer(m[4])}
			return text[len(m[0]):], true
		}
		*w = written{year: fullYear(m[4]), first: integer(m[1]), second: integer(m[3])}
		w.endsWithYear = true
		w.dotted = m[2] == "."
		// With dashes, 20-01-31 may well start with its year.
		return text[len(m[0]):], len(m[4]) == 4 || len(m[4]) == 2 && m[2] != "-"
	}
	if m := dayThenName.FindStringSubmatch(text); m != nil {
		*w = written{year: fullYear(m[3]), first: monthCalled(m[2]), second: integer(m[1])}
		return text[len(m[0]):], true
	}
	if m := nameThenDay.FindStringSubmatch(text); m != nil {
		*w = written{year: integer(m[3]), first: monthCalled(m[1]), second: integer(m[2])}
		return text[len(m[0]):], true
	}
	return "", false
}

// parseClock refuses a zone's abbreviation other than UTC's, since those are not unique.
func (w *written) parseClock(text string) bool {
	m := timeOfDay.FindStringSubmatch(text)
	if m == nil {
		return false
	}
	hour, minute := integer(m[1]), integer(m[2])
	second, _ := time.ParseDuration(strings.Replace(m[3], ",", ".", 1) + "s") // None is 0.
	if half := m[4]; half != "" {
		if hour > 12 {
			return false
		}
		hour %= 12
		if half == "p" {
			hour += 12
		}
	}
	zone := time.Duration(integer(m[6]))*time.Hour + time.Duration(integer(m[7]))*time.Minute
	local := time.Duration(hour)*time.Hour + time.Duration(minute)*time.Minute + second
	w.hasClock = true
	w.clock = local - zone
	if m[5] == "-" {
		w.clock = local + zone
	}
	return minute < 60 && second < 61*time.Second && local <= 24*time.Hour && zone <= 14*time.Hour
}

func (w *written) read(by order) (Time, bool) {
	month, day := w.first, w.second
	if by == dayFirst {
		month, day = day, month
	}
	date := time.Date(w.year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	exists := int(date.Month()) == month && date.Day() == day
	return Time{date.Add(w.clock), !w.hasClock}, exists
}
