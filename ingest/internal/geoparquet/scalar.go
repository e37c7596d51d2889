package geoparquet

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"
	"time"

	"github.com/parquet-go/parquet-go/format"

	"plat/ingest/internal/typed"
)

const (
	secondsPerDay = 24 * 60 * 60
	// julianEpoch is the Julian day of 1 January 1970.
	julianEpoch = 2_440_588
	clockLayout = "15:04:05.999999999"
	localLayout = time.DateOnly + "T" + clockLayout
)

// appendScalar appends a value that is present, as JSON.
func (r *row) appendScalar(dst []byte, leaf *node, c cell) []byte {
	if !leaf.isNumber() {
		return r.appendBytes(dst, leaf, r.packet.bytes(c))
	}
	switch leaf.physical {
	case format.Boolean:
		return strconv.AppendBool(dst, c.bits != 0)
	case format.Float:
		return typed.AppendFloat(dst, floatOf(leaf, c), 32, r.batch)
	case format.Double:
		return typed.AppendFloat(dst, floatOf(leaf, c), 64, r.batch)
	default:
		return appendInteger(dst, leaf.meaning, integerOf(leaf, c))
	}
}

func floatOf(leaf *node, c cell) float64 {
	if leaf.physical == format.Float {
		return float64(math.Float32frombits(uint32(c.bits)))
	}
	return math.Float64frombits(c.bits)
}

func integerOf(leaf *node, c cell) int64 {
	switch {
	case leaf.physical == format.Int64:
		return int64(c.bits)
	case leaf.meaning.kind == asUnsigned:
		return int64(uint32(c.bits))
	}
	return int64(int32(c.bits))
}

func appendInteger(dst []byte, m meaning, value int64) []byte {
	switch m.kind {
	case asUnsigned:
		return strconv.AppendUint(dst, uint64(value), 10)
	case asDecimal:
		return placePoint(strconv.AppendInt(dst, value, 10), len(dst), m.scale)
	case asDate:
		return appendTime(dst, time.Unix(value*secondsPerDay, 0), time.DateOnly)
	case asTime:
		return appendTime(dst, momentOf(value, m.unit), clockLayout)
	case asTimestamp:
		if m.local {
			return appendTime(dst, momentOf(value, m.unit), localLayout)
		}
		return appendTime(dst, momentOf(value, m.unit), time.RFC3339Nano)
	default:
		return strconv.AppendInt(dst, value, 10)
	}
}

func (r *row) appendBytes(dst []byte, leaf *node, data []byte) []byte {
	switch kind := leaf.meaning.kind; {
	case kind == asText:
		return typed.AppendText(dst, data, r.batch)
	case kind == asJSON:
		return typed.AppendJSON(dst, data, r.batch)
	case kind == asGeometry:
		r.readWKB(data, &r.other)
		return r.appendOther(dst)
	case kind == asDecimal && len(data) <= maxDecimalBytes:
		return placePoint(appendSigned(dst, data), len(dst), leaf.meaning.scale)
	case kind == asHalfFloat:
		return typed.AppendFloat(dst, halfFloat(binary.LittleEndian.Uint16(data)), 32, r.batch)
	case kind == asUUID:
		return fmt.Appendf(dst, `"%x-%x-%x-%x-%x"`, data[:4], data[4:6], data[6:8], data[8:10], data[10:])
	case kind == asInterval:
		months := binary.LittleEndian.Uint32(data)
		days := binary.LittleEndian.Uint32(data[4:])
		milliseconds := binary.LittleEndian.Uint32(data[8:])
		return fmt.Appendf(dst, `"P%dM%dDT%d.%03dS"`, months, days, milliseconds/1000, milliseconds%1000)
	case leaf.physical == format.Int96:
		nanoseconds := int64(binary.LittleEndian.Uint64(data))
		day := int64(int32(binary.LittleEndian.Uint32(data[8:]))) - julianEpoch
		return appendTime(dst, time.Unix(day*secondsPerDay, nanoseconds), time.RFC3339Nano)
	}
	return typed.AppendBinary(dst, data, r.batch)
}

func momentOf(count int64, unit time.Duration) time.Time {
	perSecond := int64(time.Second / unit)
	return time.Unix(count/perSecond, count%perSecond*int64(unit))
}

func appendTime(dst []byte, moment time.Time, layout string) []byte {
	dst = append(dst, '"')
	dst = moment.UTC().AppendFormat(dst, layout)
	return append(dst, '"')
}

// appendSigned appends a big-endian integer in two's complement.
func appendSigned(dst, data []byte) []byte {
	var value big.Int
	value.SetBytes(data)
	if len(data) > 0 && data[0] >= 0x80 {
		value.Sub(&value, new(big.Int).Lsh(big.NewInt(1), uint(8*len(data))))
	}
	return value.Append(dst, 10)
}

// placePoint divides the integer that text has from start on by a power of ten.
func placePoint(text []byte, start, scale int) []byte {
	if scale == 0 {
		return text
	}
	if scale < 0 {
		return strconv.AppendInt(append(text, 'e'), int64(-scale), 10)
	}
	if text[start] == '-' {
		start++
	}
	if missing := scale + 1 - (len(text) - start); missing > 0 {
		text = slices.Insert(text, start, bytes.Repeat([]byte{'0'}, missing)...)
	}
	return slices.Insert(text, len(text)-scale, '.')
}

func halfFloat(bits uint16) float64 {
	exponent := int(bits >> 10 & 31)
	fraction := float64(bits & 1023)
	value := math.Ldexp(1024+fraction, exponent-25)
	switch exponent {
	case 0:
		value = math.Ldexp(fraction, -24)
	case 31:
		value = math.NaN() // Or infinite, which JSON lacks too.
	}
	if bits>>15 == 1 {
		return -value
	}
	return value
}
