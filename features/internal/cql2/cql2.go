// Package cql2 compiles filters in the OGC's Common Query Language, as text or JSON.
//
// Logic has three values, as in SQL: a comparison with a null or missing value
// is unknown, and a feature matches only where the whole filter is true.
package cql2

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"plat/features/internal/keyset"
	"plat/features/internal/when"
	"plat/internal/cql2json"
	"plat/internal/fault"
	"plat/internal/geometry/geo"
	"plat/internal/props"
)

const (
	// maxText is the longest filter, in bytes.
	maxText = 4 << 20
	// maxParts bounds the time and memory that compiling takes; see parser.count.
	maxParts = 400_000
)

// Context is what a filter is compiled against.
type Context struct {
	// Property returns the types that a property has, if they are known,
	// or an error if there is none of that name.
	Property func(name string) ([]props.Type, error)
	// ToLonLat, unless nil, converts the filter's positions.
	ToLonLat func(geo.Point) geo.Point
}

// Filter is a compiled filter. It is safe for concurrent use.
type Filter struct {
	root expression
	// steps is the most work of one test, apart from what depends on the feature.
	steps int
}

// Parse compiles a filter. An error gives the position.
func Parse(text string, context Context) (*Filter, error) {
	if len(text) > maxText {
		return nil, fault.Invalid("the filter is longer than %d MB", maxText>>20)
	}
	source := lexer{text: text}
	if cql2json.Is(text) {
		translation, err := cql2json.ToText(text)
		if err != nil {
			return nil, err
		}
		source = lexer{text: translation, translated: true}
	}
	p := parser{lexer: source, Context: context, known: map[string]expression{}}
	p.advance()
	root := p.expect(p.or(), booleans)
	if p.token.kind != endToken {
		p.unexpected("AND, OR or the end")
	}
	if p.err != nil {
		return nil, p.err
	}
	return &Filter{root: root, steps: len(text)}, nil
}

// Equal returns the filter of a query parameter name=text. The text is read as
// whatever type each feature's value has, and is refused if it can be none of the property's types.
func Equal(name, text string, types []props.Type) (*Filter, error) {
	if !slices.ContainsFunc(types, isNotText) && slices.Contains(types, props.String) {
		return equalText(name, text), nil
	}
	number := parseNumber(text)
	var flag value
	if b, err := strconv.ParseBool(text); err == nil {
		flag = boolean(b)
	}
	types = slices.DeleteFunc(slices.Clone(types), func(t props.Type) bool { return t == props.Null })
	possible := func(t props.Type) bool {
		switch kindOfType[t] {
		case numbers:
			return number.kind == numbers
		case booleans:
			return flag.kind == booleans
		}
		return true
	}
	if len(types) > 0 && !slices.ContainsFunc(types, possible) {
		return nil, fault.Invalid("%.100s is %.40q, but that property is of type %s", name, text, types[0])
	}
	equal := condition(func(r *Row) value {
		raw := r.property(name)
		switch v := fromJSON(raw); v.kind {
		case numbers:
			return compared(v, number, isEqual)
		case booleans:
			return compared(v, flag, isEqual)
		}
		return boolean(raw.Type() != props.Null && string(raw.Text()) == text)
	})
	equal.term = func(bool) *Term { return &Term{Subject: Subject{Property: name}, Keys: equalKeys(text, number, flag)} }
	return &Filter{root: equal}, nil
}

func isNotText(t props.Type) bool { return t != props.String && t != props.Null }

// equalText is [Equal] for a property that holds only text, as most that are looked up do.
func equalText(name, text string) *Filter {
	equal := condition(func(r *Row) value {
		raw := r.property(name)
		return boolean(raw.Type() == props.String && string(raw.Text()) == text)
	})
	equal.term = func(bool) *Term { return &Term{Subject: Subject{Property: name}, Keys: keyset.Only(textTag + text)} }
	return &Filter{root: equal}
}

// equalKeys returns the keys of the values that a query parameter's text can stand for.
func equalKeys(text string, number, flag value) keyset.Set {
	sets := []keyset.Set{keyset.Only(textTag + text)}
	if strings.HasPrefix(text, "[") || strings.HasPrefix(text, "{") {
		sets = append(sets, keyset.Only(nestedTag+text))
	}
	if number.kind == numbers {
		sets = append(sets, sides(number)[1])
	} else if numberSize(strings.TrimPrefix(text, "-")) > 0 {
		sets = append(sets, keyset.Only(overflowTag+text))
	}
	if flag.kind == booleans {
		sets = append(sets, sides(flag)[1])
	}
	return keyset.Union(sets...)
}

// During returns the filter for a time property within an interval, ends included.
// Each end is a date, a timestamp, or empty for none.
func During(name string, reading when.Reading, start, end string) (*Filter, error) {
	ends := [...]value{beginning, forever}
	for i, text := range [...]string{start, end} {
		if text == "" {
			continue
		}
		ends[i] = asTime(value{kind: texts, text: []byte(text)})
		if ends[i].kind == 0 {
			return nil, fault.Invalid(
				"%.40q is not a date such as 2024-05-31 or a timestamp such as 2024-05-31T12:00:00Z", text)
		}
	}
	if order(ends[0], ends[1]) > 0 {
		return nil, fault.Invalid("the interval from %s to %s ends before it starts", start, end)
	}
	during := condition(func(r *Row) value {
		moment := readTime(r.property(name), reading)
		return boolean(moment.kind != 0 && order(ends[0], moment) <= 0 && order(moment, ends[1]) <= 0)
	})
	within := func(toStart, toEnd int) bool { return toStart >= 0 && toEnd <= 0 }
	during.term = spanTerm(TimeOf(name, reading), ends, within)
	return &Filter{root: during}, nil
}

var (
	beginning = value{kind: times, time: time.Date(-1, 1, 1, 0, 0, 0, 0, time.UTC)}
	forever   = value{kind: times, time: time.Date(10001, 1, 1, 0, 0, 0, 0, time.UTC)}
)

// Match reports whether the filter is true of the row. The answer means nothing if the row's meter stops.
func (f *Filter) Match(r *Row) bool { return !r.Meter.Stops(f.steps) && f.root.eval(r).isTrue() }

// Windows returns boxes of which every match intersects one, or nil if there are none to give.
func (f *Filter) Windows() []geo.Box { return f.root.windows }

// evaluator gives a value for a row, which may be nil if the value is constant.
type evaluator func(*Row) value

// expression is a compiled part of a filter.
type expression struct {
	eval evaluator
	// kinds is what it can give, null aside.
	kinds    kind
	constant bool
	// geometry is set for the feature's own geometry, and windows is as for Filter.Windows.
	geometry bool
	windows  []geo.Box
	// subject is set for a value that a property index can hold, and term for a condition that those can answer.
	subject *Subject
	term    termer
	// elements is set for an array that is written out.
	elements []expression
	// at is its offset in the text.
	at int
}

func condition(eval evaluator) expression { return expression{eval: eval, kinds: booleans} }

func constant(v value) expression {
	return expression{eval: func(*Row) value { return v }, kinds: v.kind, constant: true}
}

// folded evaluates e now if all that it is made from is constant.
func folded(e expression, from ...expression) expression {
	for _, part := range from {
		if !part.constant {
			return e
		}
	}
	v := e.eval(new(Row))
	e.eval = func(*Row) value { return v }
	e.constant = true
	return e
}
