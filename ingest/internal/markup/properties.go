package markup

import (
	"bytes"
	"cmp"
	"math"
	"strconv"

	"github.com/go-json-experiment/json/jsontext"

	"plat/ingest/internal/chunk"
	"plat/internal/geometry/geo"
	"plat/internal/props"
)

var badValue = chunk.Kind{Name: "bad-value", Message: "Values that do not fit their field's type were kept as text."}

// Type is what a field's text stands for.
type Type uint8

// The types.
const (
	String Type = iota
	Number
	Boolean
)

// Properties gathers those of a feature. A name that comes again with another value gets a number.
type Properties struct {
	batch *chunk.Batch
	json  []byte
	// names has all that the job has met, and feature counts its features.
	names   map[string]*propertyName
	feature int
	value   []byte
}

type propertyName struct {
	json []byte
	// feature is the last that had the name, with the value json[start:end].
	feature, start, end int
	// repeats counts the numbered names tried in that feature.
	repeats int
}

func (p *Properties) reset() {
	p.json = append(p.json[:0], '{')
	p.feature++
}

func (p *Properties) object() []byte { return append(p.json, '}') }

// Has reports whether the feature has a property.
func (p *Properties) Has(name string) bool {
	known := p.names[name]
	return known != nil && known.feature == p.feature
}

// AddText adds a string, unless it is empty.
func (p *Properties) AddText(name string, text []byte) {
	if len(text) > 0 {
		p.Add([]byte(name), text, String)
	}
}

// Add adds a value of a type.
func (p *Properties) Add(name, text []byte, as Type) {
	var warning *chunk.Kind
	p.value, warning = appendValue(p.value[:0], text, as)
	if warning != nil {
		p.batch.Warn(*warning)
	}
	p.addJSON(name, p.value)
}

func (p *Properties) addJSON(name, value []byte) {
	first := p.lookUp(name)
	if first.feature == p.feature && bytes.Equal(p.json[first.start:first.end], value) {
		return
	}
	free := first
	numbered := ""
	for free.feature == p.feature {
		first.repeats++
		numbered = cmp.Or(string(name), "field") + "_" + strconv.Itoa(first.repeats+1)
		free = p.lookUp([]byte(numbered))
	}
	if free != first {
		p.batch.Warnings.Renamed(string(name), numbered)
	}
	p.json = props.AppendName(p.json, free.json)
	*free = propertyName{json: free.json, feature: p.feature, start: len(p.json), end: len(p.json) + len(value)}
	p.json = append(p.json, value...)
}

func (p *Properties) lookUp(name []byte) *propertyName {
	known := p.names[string(name)]
	if known == nil {
		known = &propertyName{json: props.AppendString(nil, name)}
		p.names[string(name)] = known
	}
	return known
}

// appendValue appends text as JSON, and returns any warning that this calls for.
func appendValue(dst, text []byte, as Type) ([]byte, *chunk.Kind) {
	switch {
	case as == String:
		return props.AppendString(dst, text), nil
	case len(text) == 0:
		return append(dst, "null"...), nil
	case as == Boolean:
		if truth, err := strconv.ParseBool(string(text)); err == nil {
			return strconv.AppendBool(dst, truth), nil
		}
		return props.AppendString(dst, text), &badValue
	}
	v, err := strconv.ParseFloat(string(text), 64)
	switch {
	case math.IsNaN(v) || math.IsInf(v, 0):
		return append(dst, "null"...), &chunk.NotFinite
	case err != nil:
		return props.AppendString(dst, text), &badValue
	case jsontext.Value(text).IsValid():
		return append(dst, text...), nil
	}
	return geo.AppendNumber(dst, v), nil
}

// Coordinate reads one. It returns NaN for any of the ways to write that there is none.
func Coordinate(text []byte) (v float64, ok bool) {
	v, err := strconv.ParseFloat(string(text), 64)
	if err == nil {
		return v, !math.IsInf(v, 0)
	}
	switch string(bytes.ToLower(text)) {
	case "", "na", "n/a", "#n/a", "null", "none", "nil", "undefined":
		return math.NaN(), true
	}
	return 0, false
}
