package geoparquet

import (
	"time"

	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/format"
)

// maxDecimalBytes is twice the size of the widest decimal in use.
const (
	maxDecimalBytes = 64
	maxScale        = 160
)

// meaning is what a leaf's annotation adds to its physical type.
type meaning struct {
	kind kind
	// scale is a decimal's number of places.
	scale int
	// unit is that of a time or timestamp, and local is set if it is in no known zone.
	unit  time.Duration
	local bool
	// system and spherical are those of Parquet's own types GEOMETRY and GEOGRAPHY.
	system    string
	spherical bool
}

type kind uint8

const (
	asStored kind = iota
	asUnsigned
	asDecimal
	asHalfFloat
	asDate
	asTime
	asTimestamp
	asInterval
	asText
	asJSON
	asUUID
	asGeometry
)

// olderMeanings is for writers from before logical types.
var olderMeanings = map[deprecated.ConvertedType]meaning{
	deprecated.UTF8:            {kind: asText},
	deprecated.Enum:            {kind: asText},
	deprecated.Json:            {kind: asJSON},
	deprecated.Decimal:         {kind: asDecimal},
	deprecated.Date:            {kind: asDate},
	deprecated.TimeMillis:      {kind: asTime, unit: time.Millisecond},
	deprecated.TimeMicros:      {kind: asTime, unit: time.Microsecond},
	deprecated.TimestampMillis: {kind: asTimestamp, unit: time.Millisecond},
	deprecated.TimestampMicros: {kind: asTimestamp, unit: time.Microsecond},
	deprecated.Interval:        {kind: asInterval},
	deprecated.Uint8:           {kind: asUnsigned},
	deprecated.Uint16:          {kind: asUnsigned},
	deprecated.Uint32:          {kind: asUnsigned},
	deprecated.Uint64:          {kind: asUnsigned},
}

func meaningOf(element *format.SchemaElement) meaning {
	switch logical := element.LogicalType.Value.(type) {
	case *format.StringType, *format.EnumType:
		return meaning{kind: asText}
	case *format.JsonType:
		return meaning{kind: asJSON}
	case *format.UUIDType:
		return meaning{kind: asUUID}
	case *format.Float16Type:
		return meaning{kind: asHalfFloat}
	case *format.DateType:
		return meaning{kind: asDate}
	case *format.DecimalType:
		return meaning{kind: asDecimal, scale: int(logical.Scale)}
	case *format.TimeType:
		return meaning{kind: asTime, unit: durationOf(logical.Unit)}
	case *format.TimestampType:
		return meaning{kind: asTimestamp, unit: durationOf(logical.Unit), local: !logical.IsAdjustedToUTC}
	case *format.GeometryType:
		return meaning{kind: asGeometry, system: logical.CRS}
	case *format.GeographyType:
		return meaning{kind: asGeometry, system: logical.CRS, spherical: true}
	case *format.IntType:
		if !logical.IsSigned {
			return meaning{kind: asUnsigned}
		}
	}
	if !element.ConvertedType.Valid {
		return meaning{}
	}
	older := olderMeanings[element.ConvertedType.V]
	older.scale = int(element.Scale.V)
	return older
}

// durationOf returns 0 for a unit that is not known.
func durationOf(unit format.TimeUnit) time.Duration {
	if unit.Value == nil {
		return 0
	}
	return unit.Value.Duration()
}

func (m meaning) suits(leaf *node) bool {
	isInteger := leaf.physical == format.Int32 || leaf.physical == format.Int64
	isFixed := leaf.physical == format.FixedLenByteArray
	switch m.kind {
	case asUnsigned:
		return isInteger
	case asDecimal:
		return (isInteger || !leaf.isNumber()) && m.scale >= -maxScale && m.scale <= maxScale
	case asDate:
		return leaf.physical == format.Int32
	case asTime, asTimestamp:
		return isInteger && m.unit != 0
	case asHalfFloat:
		return isFixed && leaf.size == 2
	case asInterval:
		return isFixed && leaf.size == 12
	case asUUID:
		return isFixed && leaf.size == 16
	case asText, asJSON, asGeometry:
		return !leaf.isNumber()
	default:
		return true
	}
}
