package when

import (
	"strconv"
	"strings"
	"testing"
	"time"

	"plat/internal/props"
)

func surveyOf(column []string) (s Survey) {
	for _, text := range column {
		s[ClueOf(props.Value(strconv.Quote(text)))]++
	}
	return s
}

func show(t Time, ok bool) string {
	switch {
	case !ok:
		return "none"
	case t.DateOnly:
		return t.Format(time.DateOnly)
	}
	return t.UTC().Format("2006-01-02 15:04:05.999")
}

// Each column is values between bars. Its first is read as all of them tell.
func TestAColumnTellsHowItsValuesAreRead(t *testing.T) {
	for want, columns := range map[string][]string{
		"2020-01-31": {
			"2020/01/31", "2020.1.31", "2020年1月31日", "31.01.2020", "1/31/20", "31-Jan-20", "31JAN2020", "20200131",
			"January 31st, 2020", "Friday, 31 January 2020", "31. 1. 2020", "2020-01-31Z", "31/01/2020|01/30/2020|1/29/2020",
		},
		"2020-01-31 12:00:00": {
			"2020-01-31 12:00:00 UTC", "01/31/2020 12:00:00 PM", "2020/01/31 14:00:00+02", "1580472000000", "1580472000",
			"1.580472e12", "Fri, 31 Jan 2020 12:00:00 GMT", "1/31/2020, 7:00\u202fAM -0500", "20200131T120000Z", "202001311200",
			"2020-01-31 12:00:00 +0000 UTC", "31/Jan/2020:17:30:00 +0530", "20200131120000",
		},
		"2020-01-31 00:05:00":    {"1/31/2020 12:05 a.m."},
		"2020-01-31 12:00:00.25": {"1580472000.25", "1580472000250", "31.01.2020 12:00:00,25"},
		"2021-04-03":             {"03/04/2021|24/03/2021", "03.04.2021", "04/03/2021|03/24/2021", "04/03/2021"},
		"1970-01-13 00:00:00":    {"1036800000|1580472000000", "1036800|1580472000"},
		"1900-01-01 00:00:00":    {"-2208988800000"},
		"none": {
			"2020", "2020/02/30", "13/13/2020", "20-01-31", "2020-01-31 12:00 EST", "2020/01/31 25:00", "soon", "1 Foo 2020",
			"1/31/2020 13:00 PM", "1580472000000000", "NaN", "", "1/2/3",
		},
	} {
		for _, values := range columns {
			column := strings.Split(values, "|")
			s := surveyOf(column)
			if got := show(s.Reading().Read([]byte(column[0]))); got != want {
				t.Errorf("%s is read as %s, not %s", values, got, want)
			}
		}
	}
}

func TestDoubtsAndNamedFormats(t *testing.T) {
	for values, doubtful := range map[string]bool{
		"03/04/2021": true, "03/04/2021|24/03/2021": false, "03/03/2021": false, "03.04.2021": false,
		"24/03/2021|03/24/2021": true, "1580472000|1580472000000": true, "1580472000000|0": true, "1580472000": false,
	} {
		s := surveyOf(strings.Split(values, "|"))
		doubts := ""
		for clue := range Clues {
			doubts += s.Doubt(clue)
		}
		if (doubts != "") != doubtful {
			t.Errorf("%s: %q", values, doubts)
		}
	}
	for _, c := range [][3]string{
		{DayFirst, "03/04/2021", "2021-04-03"}, {MonthFirst, "03.04.2021", "2021-03-04"}, {DayFirst, "03/24/2021", "none"},
		{EpochSeconds, "86400", "1970-01-02 00:00:00"}, {EpochMilliseconds, "1580472000", "1970-01-19 07:01:12"},
	} {
		if got := show(Named(c[0]).Read([]byte(c[1]))); got != c[2] {
			t.Errorf("%v: %s", c, got)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, seed := range []string{"01/31/2020 12:00:00 PM", "1580472000.5", "31 Jan 2020", "20200131T120000+01"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		value := props.Value(props.AppendString(nil, text))
		var s Survey
		clue := ClueOf(value)
		s[clue]++
		_, ok := s.Reading().Read(value.Text())
		if text != "" && ok != (clue != Unreadable && clue != SmallNumber) {
			t.Errorf("%q has clue %d, and is read: %v", text, clue, ok)
		}
	})
}
