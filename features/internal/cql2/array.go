package cql2

import (
	"plat/internal/jsonscan"
	"plat/internal/props"
)

// arrayRelations take arrays as sets. Each gets the sizes of the two, and of what they share.
var arrayRelations = map[string]func(a, b, shared int) bool{
	"A_EQUALS":      func(a, b, shared int) bool { return a == shared && b == shared },
	"A_CONTAINS":    func(_, b, shared int) bool { return b == shared },
	"A_CONTAINEDBY": func(a, _, shared int) bool { return a == shared },
	"A_OVERLAPS":    func(_, _, shared int) bool { return shared > 0 },
}

// arrayArgument reads an array that is written out, or else what may give one.
func (p *parser) arrayArgument() expression {
	if p.is("(") {
		return p.arrayLiteral()
	}
	return p.expect(p.sum(), nested)
}

func (p *parser) arrayLiteral() expression {
	defer p.deeper()()
	p.count(1)
	array := constant(value{kind: nested})
	array.elements = []expression{}
	p.require("(")
	for more := !p.is(")"); more; more = p.take(",") {
		read := p.or
		if p.is("(") {
			read = p.arrayLiteral
		}
		element := read()
		array.elements = append(array.elements, element)
		array.constant = array.constant && element.constant
	}
	p.require(")")
	return array
}

func arrayRelation(holds func(a, b, shared int) bool, first, second expression) expression {
	keys := elementKeys{readTimes: hasTimes(first) || hasTimes(second)}
	firstSet, secondSet := keys.setOf(first), keys.setOf(second)
	return condition(func(r *Row) value {
		a, b := firstSet(r), secondSet(r)
		if a == nil || b == nil {
			return value{}
		}
		smaller, larger := a, b
		if len(a) > len(b) {
			smaller, larger = b, a
		}
		shared := 0
		for key := range smaller {
			if larger[key] {
				shared++
			}
		}
		return boolean(holds(len(a), len(b), shared))
	})
}

func hasTimes(array expression) bool {
	for _, element := range array.elements {
		if element.kinds == times || hasTimes(element) {
			return true
		}
	}
	return false
}

// elementKeys gives equal elements of arrays equal keys, as it does 1 and 1.0.
type elementKeys struct {
	// readTimes takes text that spells a time for that time.
	readTimes bool
}

// setOf returns the evaluator of an array's set of keys, which is nil where it is no array.
func (k elementKeys) setOf(array expression) func(*Row) map[string]bool {
	eval := func(r *Row) map[string]bool {
		keys, isArray := k.list(r, array, 0)
		if !isArray {
			return nil
		}
		set := make(map[string]bool, len(keys))
		for _, key := range keys {
			set[key] = true
		}
		return set
	}
	if !array.constant {
		return eval
	}
	set := eval(new(Row))
	return func(*Row) map[string]bool { return set }
}

func (k elementKeys) list(r *Row, array expression, depth int) (keys []string, isArray bool) {
	if array.elements != nil {
		for _, element := range array.elements {
			keys = append(keys, k.key(r, element, depth))
		}
		return keys, true
	}
	v := array.eval(r)
	if v.kind != nested || props.Value(v.text).Type() != props.Array || r.Meter.Stops(len(v.text)) {
		return nil, false
	}
	var s jsonscan.Scanner
	s.Reset(v.text)
	for more := s.Enter('['); more; more = s.More('[') {
		element := constant(fromJSON(s.AppendValue(nil)))
		keys = append(keys, k.key(r, element, depth))
	}
	return keys, true
}

// key keeps the order within an element that is itself an array. An object goes by its JSON.
func (k elementKeys) key(r *Row, element expression, depth int) string {
	v := element.eval(r)
	switch {
	case v.kind == texts && k.readTimes && asTime(v).kind == times:
		v = asTime(v)
	case v.kind == geometries:
		return nestedTag + string(v.shape.AppendGeoJSON(nil))
	case v.kind == intervals:
		return string(v.ends[1].appendKey(v.ends[0].appendKey([]byte(nestedTag))))
	case v.kind == nested && depth == maxDepth:
		return nestedTag + string(v.text)
	case v.kind == nested:
		inner, isArray := k.list(r, element, depth+1)
		if !isArray {
			return nestedTag + string(v.text)
		}
		key := []byte(nestedTag + "[")
		for _, each := range inner {
			key = be.AppendUint32(key, uint32(len(each)))
			key = append(key, each...)
		}
		return string(key)
	}
	return string(v.appendKey(nil))
}
