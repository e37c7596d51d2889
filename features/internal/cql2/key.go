package cql2

import (
	"encoding/binary"
	"math"
	"strings"
	"time"

	"plat/features/internal/keyset"
	"plat/features/internal/when"
	"plat/internal/props"
	"plat/internal/sortable"
	"plat/internal/store/page"
)

// A value's key is bytes whose order is that of sorted answers. It starts with one of these.
const (
	booleanTag = "\x01"
	numberTag  = "\x02"
	// overflowTag is for a number too large for a float, which a filter takes for null.
	overflowTag = "\x03"
	textTag     = "\x04"
	nestedTag   = "\x05"
	// NullKey is the key of null and of a missing value, and comes after all others.
	NullKey = "\x06"
	// timeTag is only for a subject that reads text as a time.
	timeTag = "\x07"
)

// The keys of numbers and times have a coarse part, a float or a day, and may have a
// fine one: a large integer's digits, or the time of day. Two are compared by
// their fine parts only if both have one; see order.
const coarseBytes = 1 + 8

// exactBelow is the size below which a float tells integers apart.
const exactBelow = 1 << 53

// The keys of each kind.
var (
	NumberKeys = keyset.WithPrefix(numberTag)
	// ValueKeys is all but NullKey.
	ValueKeys = keyset.Between(booleanTag, NullKey)
	nullKeys  = keyset.Union(keyset.WithPrefix(overflowTag), keyset.Only(NullKey))
)

var be = binary.BigEndian

// AppendKey appends the key of a JSON value: booleans first, then numbers, text, arrays and objects, and null.
func AppendKey(dst []byte, raw props.Value) []byte {
	switch raw.Type() {
	case props.Null:
		return append(dst, NullKey...)
	case props.String:
		return append(append(dst, textTag...), raw.Text()...)
	case props.Array, props.Object:
		return append(append(dst, nestedTag...), raw...)
	}
	v := fromJSON(raw)
	if v.kind == 0 {
		return append(append(dst, overflowTag...), raw...)
	}
	return v.appendKey(dst)
}

// appendKey is for scalars and null.
func (v *value) appendKey(dst []byte) []byte {
	switch v.kind {
	case booleans:
		return append(append(dst, booleanTag...), byte(v.integer))
	case numbers:
		return v.appendNumberKey(append(dst, numberTag...))
	case texts:
		return append(append(dst, textTag...), v.text...)
	case times:
		return v.appendTimeKey(append(dst, timeTag...))
	}
	return append(dst, NullKey...)
}

// biased sorts signed integers as unsigned ones.
func biased(n int64) uint64 { return uint64(n) ^ 1<<63 }

func (v *value) appendNumberKey(dst []byte) []byte {
	number := v.number
	if number == 0 {
		number = 0 // It may be -0.
	}
	dst = be.AppendUint64(dst, biased(sortable.FromFloat(number)))
	switch {
	case v.text != nil:
		dst = be.AppendUint32(append(dst, 2), uint32(len(v.text)))
		return append(dst, v.text...)
	case v.whole && math.Abs(number) >= exactBelow:
		return be.AppendUint64(append(dst, 1), biased(v.integer))
	}
	return dst
}

func (v *value) appendTimeKey(dst []byte) []byte {
	day := v.time.Truncate(24 * time.Hour)
	dst = be.AppendUint64(dst, biased(day.Unix()))
	if v.dateOnly {
		return dst
	}
	return be.AppendUint64(append(dst, 1), uint64(v.time.Sub(day)))
}

// Subject is what a property index orders features by. It is comparable.
type Subject struct {
	// Property is the property's name, unless ID is set.
	Property string
	ID       bool
	// functions lists the textFunctions to apply, in order, each followed by a space.
	functions string
	// asTime reads text as a time: as RFC 3339, unless there is a reading.
	asTime  bool
	reading when.Reading
}

// TimeOf returns the subject that reads a property as a time.
func TimeOf(property string, reading when.Reading) Subject {
	return Subject{Property: property, asTime: true, reading: reading}
}

// readTime returns null for what is no time.
func readTime(raw props.Value, reading when.Reading) value {
	if reading == (when.Reading{}) {
		return asTime(fromJSON(raw))
	}
	if t, ok := reading.Read(raw.Text()); ok {
		return value{kind: times, time: t.Time, dateOnly: t.DateOnly}
	}
	return value{}
}

// Name is the subject as a filter would write it.
func (s Subject) Name() string {
	name := s.Property
	if s.ID {
		name = "id"
	}
	for function := range strings.FieldsSeq(s.functions) {
		name = function + "(" + name + ")"
	}
	return name
}

func (s Subject) plain() bool { return s.functions == "" && !s.asTime }

// Value returns a feature's value as it is stored.
func (s Subject) Value(r page.Record) props.Value {
	if s.ID {
		return r.ID()
	}
	return r.Value(s.Property)
}

// AppendKey appends a feature's key.
func (s Subject) AppendKey(dst []byte, r page.Record) []byte {
	raw := s.Value(r)
	if s.plain() {
		return AppendKey(dst, raw)
	}
	if s.reading != (when.Reading{}) {
		moment := readTime(raw, s.reading)
		return moment.appendKey(dst)
	}
	if raw.Type() != props.String {
		return append(dst, NullKey...)
	}
	v := value{kind: texts, text: raw.Text()}
	for function := range strings.FieldsSeq(s.functions) {
		v.text = textFunctions[function](v.text)
	}
	if s.asTime {
		v = asTime(v)
	}
	return v.appendKey(dst)
}

// sides splits the keys that can be compared with a scalar into those below it, equal to it and above it.
func sides(v value) [3]keyset.Set {
	key := string(v.appendKey(nil))
	tag := key[:1]
	end := keyset.AfterPrefix(tag)
	if v.kind == booleans || v.kind == texts {
		return [...]keyset.Set{keyset.Between(tag, key), keyset.Only(key), keyset.Between(keyset.After(key), end)}
	}
	coarse := key[:coarseBytes]
	if key == coarse {
		after := keyset.AfterPrefix(coarse)
		return [...]keyset.Set{keyset.Between(tag, coarse), keyset.Between(coarse, after), keyset.Between(after, end)}
	}
	return [...]keyset.Set{
		keyset.Union(keyset.Between(tag, coarse), keyset.Between(keyset.After(coarse), key)),
		keyset.Union(keyset.Only(coarse), keyset.Only(key)),
		keyset.Between(keyset.After(key), end),
	}
}
