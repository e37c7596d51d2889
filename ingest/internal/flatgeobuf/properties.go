package flatgeobuf

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"plat/features"
	"plat/ingest/internal/chunk"
	"plat/ingest/internal/typed"
	"plat/internal/props"
)

var errPropertiesCut = errors.New("its properties end within a value")

type column struct {
	// name is a JSON string.
	name     props.Value
	dataType dataType
	// isID is set for a primary key of one column. A hidden one is no property.
	isID, hidden bool
}

// parseColumns does not hide the column that idProperty names.
func parseColumns(list tables, idProperty string, warnings *chunk.Warnings) ([]column, error) {
	if list.count > maxColumns {
		return nil, fmt.Errorf("it has %d columns", list.count)
	}
	columns := make([]column, list.count)
	names := make([]string, list.count)
	var keys []int
	for i := range columns {
		described := list.get(i)
		names[i] = strings.ToValidUTF8(string(described.vector(columnName, 1)), "\ufffd")
		columns[i].dataType = dataType(described.scalar(columnDataType, 1))
		if columns[i].dataType > typeBinary {
			return nil, fmt.Errorf("column %.80q has the unknown type %d", names[i], columns[i].dataType)
		}
		if described.scalar(columnPrimaryKey, 1) != 0 {
			keys = append(keys, i)
		}
	}
	if len(keys) == 1 {
		key := keys[0]
		metadata := list.get(key).vector(columnMetadata, 1)
		columns[key].isID = columns[key].dataType.holdsIDs()
		columns[key].hidden = columns[key].isID && string(metadata) == onlyID && names[key] != idProperty
	}
	if list.err != nil {
		return nil, list.err
	}
	for i, name := range chunk.UniqueNames(names) {
		warnings.Renamed(names[i], name)
		columns[i].name = props.AppendString(nil, name)
	}
	return columns, nil
}

// propertiesParser turns a feature's values into JSON. Each value follows the number of its column,
// in any order, and a null is left out.
type propertiesParser struct {
	batch  *chunk.Batch
	values [][]byte
	out    []byte
}

// parse returns the id, if there is one, and an object that has every column and lasts until the next call.
func (p *propertiesParser) parse(data []byte, columns []column) (features.ID, []byte, error) {
	var id features.ID
	if err := p.split(data, columns); err != nil {
		return id, nil, err
	}
	out := append(p.out[:0], '{')
	for i, value := range p.values {
		c := &columns[i]
		nameStart := len(out)
		out = props.AppendName(out, c.name)
		valueStart := len(out)
		out = p.appendValue(out, c.dataType, value)
		if c.isID && value != nil {
			var err error
			id, err = chunk.ParseID(out[valueStart:])
			if err != nil {
				return id, nil, fmt.Errorf("its primary key %.80s: %w", c.name, err)
			}
		}
		if c.hidden {
			out = out[:nameStart]
		}
	}
	p.out = append(out, '}')
	return id, p.out, nil
}

// split finds each column's value.
func (p *propertiesParser) split(data []byte, columns []column) error {
	p.values = slices.Grow(p.values[:0], len(columns))[:len(columns)]
	clear(p.values)
	// Some writers leave one byte over.
	for len(data) >= 2 {
		number := int(le.Uint16(data))
		data = data[2:]
		if number >= len(columns) {
			return fmt.Errorf("it has a value for column %d of %d", number+1, len(columns))
		}
		if p.values[number] != nil {
			return fmt.Errorf("it has two values for column %.80s", columns[number].name)
		}
		size := int64(widths[columns[number].dataType])
		if size == 0 {
			if len(data) < 4 {
				return errPropertiesCut
			}
			size = int64(le.Uint32(data))
			data = data[4:]
		}
		if size > int64(len(data)) {
			return errPropertiesCut
		}
		p.values[number] = data[:size]
		data = data[size:]
	}
	return nil
}

func (p *propertiesParser) appendValue(dst []byte, t dataType, value []byte) []byte {
	if value == nil {
		return append(dst, "null"...)
	}
	switch t {
	case typeBool:
		return strconv.AppendBool(dst, value[0] != 0)
	case typeByte, typeShort, typeInt, typeLong:
		spare := 64 - 8*len(value)
		return strconv.AppendInt(dst, int64(unsigned(value))<<spare>>spare, 10)
	case typeUByte, typeUShort, typeUInt, typeULong:
		return strconv.AppendUint(dst, unsigned(value), 10)
	case typeFloat:
		return typed.AppendFloat(dst, float64(math.Float32frombits(le.Uint32(value))), 32, p.batch)
	case typeDouble:
		return typed.AppendFloat(dst, float(value), 64, p.batch)
	case typeJSON:
		return typed.AppendJSON(dst, value, p.batch)
	case typeBinary:
		return typed.AppendBinary(dst, value, p.batch)
	default:
		return typed.AppendText(dst, value, p.batch)
	}
}

func float(data []byte) float64 { return math.Float64frombits(le.Uint64(data)) }
