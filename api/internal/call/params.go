package call

import (
	"math"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"plat/api/internal/guard"
	"plat/internal/fault"
)

// AnyParams among a route's names lets its handler decide about the names not listed.
const AnyParams = "*"

// Accepted is what a route takes in its query string.
type Accepted struct {
	// Names lists the parameters, besides f and the token.
	Names []string
	// Formats lists the values of f. A route whose only name is AnyParams takes any.
	Formats []string
	// Reads is set for a route that takes the parameter after.
	Reads bool
}

// Params reads a query string. The first bad value sticks in Err, so a handler
// reads all it needs and checks once.
type Params struct {
	pairs []pair
	// listed has the names that the route takes, and others those given that it leaves to its handler.
	listed, others []string
	err            error
}

func (p *Params) parse(raw string, accepted Accepted) error {
	if raw == "" {
		return nil
	}
	var err error
	p.pairs, err = parsePairs(raw)
	if err != nil {
		return fault.Invalid(
			"the query string is malformed (%v); percent-encode each value, as curl -G --data-urlencode does", err)
	}
	return p.check(accepted)
}

// Override lays values over those of the URL, and checks them all anew.
func (p *Params) Override(values url.Values, accepted Accepted) error {
	pairs := slices.DeleteFunc(p.pairs, func(given pair) bool { return values.Has(given.name) })
	for name := range values {
		pairs = append(pairs, pair{name, values.Get(name)})
	}
	*p = Params{pairs: pairs}
	return p.check(accepted)
}

func (p *Params) check(accepted Accepted) error {
	p.listed = accepted.Names
	slices.SortStableFunc(p.pairs, func(a, b pair) int { return strings.Compare(a.name, b.name) })
	for i, given := range p.pairs {
		name := given.name
		listed := name == guard.TokenParam || name != AnyParams && slices.Contains(accepted.Names, name)
		switch {
		case i > 0 && p.pairs[i-1].name == name:
			return fault.Invalid("the parameter %.40q is given more than once; give it once", name)
		case listed || accepted.takesAsAfter(name):
		case name == "f":
			if err := accepted.checkFormat(given.value); err != nil {
				return err
			}
		case slices.Contains(accepted.Names, AnyParams):
			p.others = append(p.others, name)
		case name == "into":
			return fault.Invalid("into stores the result, so it needs a POST to a join or a dissolve")
		default:
			return UnknownParam(name, accepted.Names)
		}
	}
	return nil
}

// takesAsAfter leaves the bare name to a route on which it could be a property's.
func (a Accepted) takesAsAfter(name string) bool {
	return a.Reads && (name == ownPrefix+afterParam || name == afterParam && !slices.Contains(a.Names, AnyParams))
}

func (a Accepted) checkFormat(format string) error {
	takesAnything := len(a.Names) == 1 && a.Names[0] == AnyParams
	if takesAnything || slices.Contains(a.Formats, format) {
		return nil
	}
	return fault.Invalid("f is %.40q; here it can be %s", format, strings.Join(a.Formats, ", "))
}

// UnknownParam is the error for a name that is not among those accepted.
func UnknownParam(name string, accepted []string) error {
	all := append(slices.Clone(accepted), "f")
	return fault.Invalid("the parameter %.40q is unknown; this route takes %s", name, strings.Join(all, ", "))
}

// Err returns the first fault in the values read so far.
func (p *Params) Err() error { return p.err }

// Fail notes a bad value, unless there is one already.
func (p *Params) Fail(format string, args ...any) {
	if p.err == nil {
		p.err = fault.Invalid(format, args...)
	}
}

// Others lists the names that the route left to its handler.
func (p *Params) Others() []string { return p.others }

// Without returns the query string less one parameter.
func (p *Params) Without(name string) string {
	values := url.Values{}
	for _, given := range p.pairs {
		values.Set(given.name, given.value)
	}
	values.Del(name)
	return values.Encode()
}

// Has reports whether the parameter is given, even if empty.
func (p *Params) Has(name string) bool {
	_, found := p.find(name)
	return found
}

// Text is empty if the parameter is absent.
func (p *Params) Text(name string) string {
	value, _ := p.find(name)
	return value
}

func (p *Params) find(name string) (value string, found bool) {
	for _, given := range p.pairs {
		if given.name == name {
			return given.value, true
		}
	}
	return "", false
}

// Format returns f, which has been checked against the route's formats.
func (p *Params) Format() string { return p.Text("f") }

// List splits a value at its commas. It is nil if the parameter is absent, and empty if the value is.
func (p *Params) List(name string) []string {
	if !p.Has(name) {
		return nil
	}
	items := []string{}
	for item := range strings.SplitSeq(p.Text(name), ",") {
		item = strings.TrimSpace(item)
		if item != "" {
			items = append(items, item)
		}
	}
	return items
}

// Integer returns a whole number of at least least. One too large to hold counts as the largest.
func (p *Params) Integer(name string, least, otherwise int) int {
	if !p.Has(name) {
		return otherwise
	}
	n, err := strconv.Atoi(p.Text(name))
	whole := err == nil || n == math.MaxInt
	if !whole || n < least {
		p.Fail("%s is %.40q; it must be a whole number, %d or more", name, p.Text(name), least)
	}
	return n
}

// IntegerUpTo returns a whole number from least to most.
func (p *Params) IntegerUpTo(name string, least, most, otherwise int) int {
	if !p.Has(name) {
		return otherwise
	}
	n, err := strconv.Atoi(p.Text(name))
	if err != nil || n < least || n > most {
		p.Fail("%s is %.40q; it must be a whole number, %d to %d", name, p.Text(name), least, most)
	}
	return n
}

// Flag reads true or false. The name alone is true.
func (p *Params) Flag(name string) bool {
	text := p.Text(name)
	if text == "" {
		return p.Has(name)
	}
	set, err := strconv.ParseBool(text)
	if err != nil {
		p.Fail("%s is %.40q; it must be true or false", name, text)
	}
	return set
}

// Choice returns one of the options; the first is the default.
func (p *Params) Choice(name string, options ...string) string {
	if !p.Has(name) {
		return options[0]
	}
	text := p.Text(name)
	if !slices.Contains(options, text) {
		p.Fail("%s is %.40q; it must be one of %s", name, text, strings.Join(options, ", "))
	}
	return text
}

// Numbers returns a list of finite numbers of one of the given lengths, or nil. form describes it, for the error.
func (p *Params) Numbers(name, form string, lengths ...int) []float64 {
	if !p.Has(name) {
		return nil
	}
	numbers := make([]float64, 0, 6)
	finite := true
	for text := range strings.SplitSeq(p.Text(name), ",") {
		v, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
		if err != nil || math.IsNaN(v) || math.IsInf(v, 0) {
			finite = false
		}
		numbers = append(numbers, v)
	}
	if !finite || !slices.Contains(lengths, len(numbers)) {
		p.Fail("%s is %.100q; it must be %s, in finite numbers", name, p.Text(name), form)
		return nil
	}
	return numbers
}
