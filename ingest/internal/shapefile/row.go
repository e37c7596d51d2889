package shapefile

import (
	"bytes"
	"math"
	"strconv"
	"time"

	"plat/ingest/internal/charset"
	"plat/ingest/internal/chunk"
	"plat/internal/geometry/geo"
	"plat/internal/props"
)

var badValue = chunk.Kind{Name: "bad-value", Message: "Values that do not fit their field's type were kept as text."}

// rowParser turns a table's rows into properties.
type rowParser struct {
	table   *table
	batch   *chunk.Batch
	decoder *charset.Decoder
	out     []byte
}

func (t *table) newParser(batch *chunk.Batch) *rowParser {
	p := &rowParser{table: t, batch: batch}
	if t != nil {
		p.decoder = t.charset.NewDecoder()
	}
	return p
}

// properties returns a JSON object that lasts until the next call, or null for a nil row.
func (p *rowParser) properties(row []byte) []byte {
	if row == nil {
		return appendNull(p.out[:0])
	}
	p.out = append(p.out[:0], '{')
	for i := range p.table.fields {
		f := &p.table.fields[i]
		p.out = props.AppendName(p.out, f.name)
		p.out = p.value(p.out, f, f.in(row))
	}
	p.out = append(p.out, '}')
	return p.out
}

func appendNull(dst []byte) []byte { return append(dst, "null"...) }

// unread reports whether the field's values lie in a memo file, or in a binary form that is not known.
func (f *field) unread() bool {
	switch f.kind {
	case 'M', 'G', 'P', 'W', 'Q', '@', 'O', '+':
		return true
	case 'I':
		return f.size != 4
	case 'B', 'Y', 'T':
		return f.size != 8
	}
	return false
}

func (p *rowParser) value(dst []byte, f *field, raw []byte) []byte {
	if f.unread() {
		return appendNull(dst)
	}
	text := trimText(raw)
	var fits bool
	switch f.kind {
	case 'I', 'B', 'Y', 'T':
		return appendBinary(dst, f.kind, raw)
	case 'N', 'F':
		dst, fits = p.number(dst, bytes.Trim(raw, " \x00"), f.decimals > 0)
	case 'D':
		dst, fits = appendDate(dst, text)
	case 'L':
		dst, fits = appendLogical(dst, text)
	default:
		return p.text(dst, text)
	}
	if fits {
		return dst
	}
	p.batch.Warn(badValue)
	return p.text(dst, text)
}

func (p *rowParser) text(dst, raw []byte) []byte {
	if len(raw) == 0 {
		return appendNull(dst)
	}
	text, intact := p.decoder.Decode(raw)
	if !intact {
		p.batch.Warn(charset.Undecodable)
	}
	return props.AppendString(dst, text)
}

// only reports whether text is empty or made of the given characters.
func only(text []byte, characters string) bool { return len(bytes.TrimLeft(text, characters)) == 0 }

// number keeps a whole number's digits, however many, and a decimal field's ".0".
func (p *rowParser) number(dst, text []byte, decimal bool) (_ []byte, fits bool) {
	if only(text, "*?-.") {
		return appendNull(dst), true
	}
	if !decimal && isInteger(text) {
		return appendInteger(dst, text), true
	}
	if bytes.IndexByte(text, ',') >= 0 {
		text = bytes.Replace(text, []byte(","), []byte("."), 1)
	}
	value, err := strconv.ParseFloat(string(text), 64)
	isMicrosoftInf := bytes.Contains(text, []byte("1.#")) // As in 1.#INF, from its C library.
	switch {
	case math.IsNaN(value) || math.IsInf(value, 0) || isMicrosoftInf:
		p.batch.Warn(chunk.NotFinite)
		return appendNull(dst), true
	case err != nil:
		return dst, false
	}
	start := len(dst)
	dst = geo.AppendNumber(dst, value)
	if decimal && props.Value(dst[start:]).Type() == props.Integer {
		dst = append(dst, ".0"...)
	}
	return dst, true
}

// isInteger reports whether text, which is not empty, is digits after at most one sign.
func isInteger(text []byte) bool {
	if text[0] == '+' || text[0] == '-' {
		text = text[1:]
	}
	return len(text) > 0 && only(text, "0123456789")
}

// appendInteger drops the plus sign and the leading zeros, which JSON forbids.
func appendInteger(dst, text []byte) []byte {
	digits := bytes.TrimLeft(text, "+-0")
	if len(digits) == 0 {
		return append(dst, '0')
	}
	if text[0] == '-' {
		dst = append(dst, '-')
	}
	return append(dst, digits...)
}

func appendDate(dst, text []byte) (_ []byte, fits bool) {
	if only(text, "0*/- ") {
		return appendNull(dst), true
	}
	for _, layout := range [...]string{"20060102", time.DateOnly, "2006/01/02"} {
		if date, err := time.Parse(layout, string(text)); err == nil {
			return date.AppendFormat(dst, `"`+time.DateOnly+`"`), true
		}
	}
	return dst, false
}

func appendLogical(dst, text []byte) (_ []byte, fits bool) {
	if only(text, "?*") {
		return appendNull(dst), true
	}
	switch text[0] {
	case 'T', 't', 'Y', 'y', '1':
		return append(dst, "true"...), true
	case 'F', 'f', 'N', 'n', '0':
		return append(dst, "false"...), true
	}
	return dst, false
}

// unixEpochDay is the Julian day number of 1970-01-01.
const unixEpochDay = 2440588

// appendBinary reads FoxPro's integer, double, currency and time.
func appendBinary(dst []byte, kind byte, raw []byte) []byte {
	switch {
	case kind == 'I':
		return strconv.AppendInt(dst, int64(int32(le.Uint32(raw))), 10)
	case kind == 'Y':
		return geo.AppendNumber(dst, float64(int64(le.Uint64(raw)))/10000)
	case kind == 'T' && !only(raw, " \x00"):
		days := int64(le.Uint32(raw)) - unixEpochDay
		milliseconds := int64(le.Uint32(raw[4:]))
		moment := time.UnixMilli(days*86_400_000 + milliseconds)
		return moment.UTC().AppendFormat(dst, `"2006-01-02T15:04:05"`)
	case kind == 'B' && math.Abs(float(raw, 0)) <= math.MaxFloat64:
		return geo.AppendNumber(dst, float(raw, 0))
	}
	return appendNull(dst)
}
