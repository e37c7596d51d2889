package api

import (
	"math"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"plat/features"
	"plat/internal/fault"
)

// anyParams in a route's list lets its handler decide about the names not listed.
const anyParams = "*"

// params reads a query string. The first bad value sticks in err, so a handler
// reads all it needs and checks once.
type params struct {
	values url.Values
	// others lists the names that the route left to its handler.
	others []string
	err    error
}

func (p *params) parse(raw string, accepted, formats []string) (err error) {
	if raw == "" {
		return nil
	}
	if p.values, err = url.ParseQuery(raw); err != nil {
		return fault.Invalid("the query string is malformed (%v); percent-encode each value, as curl -G --data-urlencode does", err)
	}
	return p.check(accepted, formats)
}

func (p *params) check(accepted, formats []string) error {
	for name, values := range p.values {
		switch {
		case len(values) > 1:
			return fault.Invalid("the parameter %.40q is given %d times; give it once", name, len(values))
		case name != anyParams && slices.Contains(accepted, name) || name == tokenParam:
		case name == "f" && !slices.Contains(formats, values[0]) && !slices.Equal(accepted, []string{anyParams}):
			return fault.Invalid("f is %.40q; here it can be %s", values[0], strings.Join(formats, ", "))
		case name == "f":
		case slices.Contains(accepted, anyParams):
			p.others = append(p.others, name)
		case name == "into":
			return fault.Invalid("into stores the result, so it needs a POST to a join or a dissolve")
		default:
			return unknownParam(name, accepted)
		}
	}
	return nil
}

func unknownParam(name string, accepted []string) error {
	return fault.Invalid("the parameter %.40q is unknown; this route takes %s", name, strings.Join(append(slices.Clone(accepted), "f"), ", "))
}

func (p *params) fail(format string, args ...any) {
	if p.err == nil {
		p.err = fault.Invalid(format, args...)
	}
}

func (p *params) has(name string) bool    { return p.values.Has(name) }
func (p *params) text(name string) string { return p.values.Get(name) }

// list splits a value at its commas. It is nil if the parameter is absent, and empty if the value is.
func (p *params) list(name string) []string {
	if !p.has(name) {
		return nil
	}
	items := []string{}
	for item := range strings.SplitSeq(p.text(name), ",") {
		if item = strings.TrimSpace(item); item != "" {
			items = append(items, item)
		}
	}
	return items
}

// integer returns a whole number of at least least. One too large to hold counts as the largest.
func (p *params) integer(name string, least, otherwise int) int {
	if !p.has(name) {
		return otherwise
	}
	n, err := strconv.Atoi(p.text(name))
	if err != nil && n != math.MaxInt || n < least {
		p.fail("%s is %.40q; it must be a whole number, %d or more", name, p.text(name), least)
	}
	return n
}

// flag reads true or false. The name alone is true.
func (p *params) flag(name string) bool {
	if !p.has(name) || p.text(name) == "" {
		return p.has(name)
	}
	set, err := strconv.ParseBool(p.text(name))
	if err != nil {
		p.fail("%s is %.40q; it must be true or false", name, p.text(name))
	}
	return set
}

// choice returns one of the options; the first is the default.
func (p *params) choice(name string, options ...string) string {
	if !p.has(name) {
		return options[0]
	}
	if !slices.Contains(options, p.text(name)) {
		p.fail("%s is %.40q; it must be one of %s", name, p.text(name), strings.Join(options, ", "))
	}
	return p.text(name)
}

// numbers returns a list of finite numbers of one of the given lengths, or nil.
func (p *params) numbers(name, form string, lengths ...int) []float64 {
	if !p.has(name) {
		return nil
	}
	numbers, finite := make([]float64, 0, 6), true
	for text := range strings.SplitSeq(p.text(name), ",") {
		v, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
		numbers, finite = append(numbers, v), finite && err == nil && math.Abs(v) <= math.MaxFloat64
	}
	if !finite || !slices.Contains(lengths, len(numbers)) {
		p.fail("%s is %.100q; it must be %s, in finite numbers", name, p.text(name), form)
		return nil
	}
	return numbers
}

// metres returns nil if the parameter is absent.
func (p *params) metres(name string) *float64 {
	if n := p.numbers(name, "metres with no unit", 1); n != nil {
		return &n[0]
	}
	return nil
}

// bbox ignores the heights of a six-number box.
func (p *params) bbox() *features.Box {
	n, convert := p.numbers("bbox", "west,south,east,north", 4, 6), p.system("bbox-crs").toLonLat
	if n == nil {
		return nil
	}
	half := len(n) / 2
	box := &features.Box{West: n[0], South: n[1], East: n[half], North: n[half+1]}
	if convert != nil {
		box.West, box.South = convert(box.West, box.South)
		box.East, box.North = convert(box.East, box.North)
	}
	// Maps zoomed far out ask for more than the globe, but a box wholly off it is a mistake.
	if box.South > 90 && box.North > 90 || box.North < -90 && box.South < -90 {
		p.fail("bbox %.100q is off the globe; it is west,south,east,north in degrees, unless bbox-crs says otherwise", p.text("bbox"))
	}
	return box
}
