// Package tabulate is what the exports to typed tables have in common: the passes over the
// features, and the choice of a type that holds all of a property's values.
package tabulate

import (
	"fmt"
	"strconv"

	"plat/ingest/internal/chunk"
	"plat/internal/props"
)

var (
	mixedTypes = chunk.Kind{
		Name:    "mixed-types",
		Message: "A column has one type, so properties whose values are of several types became text.",
	}
	numberAsText = chunk.Kind{
		Name:    "number-as-text",
		Message: "Properties with numbers that no numeric column holds exactly became JSON text.",
	}
)

// Type is a column's.
type Type uint8

// The types. An Integer and a Real have 64 bits.
const (
	Text Type = iota
	Boolean
	Integer
	Real
	JSON
)

// Spellings is a set of the ways to write a time that a format has types for. The format gives the bits their meaning.
type Spellings uint8

// sorts is a set of the sorts of value that decide a type.
type sorts uint8

const (
	booleans sorts = 1 << iota
	// A float64 holds smallIntegers exactly, and an int64 largeIntegers. Neither holds hugeNumbers.
	smallIntegers
	largeIntegers
	decimals
	hugeNumbers
	times
	otherText
	nested

	numbers = smallIntegers | largeIntegers | decimals | hugeNumbers
)

func (s sorts) within(set sorts) bool { return s&^set == 0 }

// Column is what a property's values have been. The zero value has seen none.
type Column struct {
	found     sorts
	spellings Spellings
}

// Add takes a value. spellingOf returns 0 for text that is no time.
func (c *Column) Add(value props.Value, spellingOf func(text []byte) Spellings) {
	if value.Type() != props.String {
		c.found |= sortOf(value)
		return
	}
	if c.found&otherText != 0 {
		return // It no longer matters what is a time.
	}
	spelling := spellingOf(value.Text())
	c.spellings |= spelling
	if spelling == 0 {
		c.found |= otherText
	} else {
		c.found |= times
	}
}

func sortOf(value props.Value) sorts {
	const exactInFloat = 1 << 53
	switch value.Type() {
	case props.Null:
		return 0
	case props.Boolean:
		return booleans
	case props.Integer:
		n, err := strconv.ParseInt(string(value), 10, 64)
		if err != nil {
			return hugeNumbers
		}
		if n < -exactInFloat || n > exactInFloat {
			return largeIntegers
		}
		return smallIntegers
	case props.Number:
		if _, err := strconv.ParseFloat(string(value), 64); err != nil {
			return hugeNumbers
		}
		return decimals
	default:
		return nested
	}
}

// Times returns the spellings of a column that has nothing but times, and otherwise 0.
func (c *Column) Times() Spellings {
	if c.found != times {
		return 0
	}
	return c.spellings
}

// Type returns the type that holds all the values, and warns if they change theirs in it. Times are Text.
func (c *Column) Type(name string, warnings *chunk.Warnings) Type {
	switch {
	case c.found == booleans:
		return Boolean
	case c.found.within(times | otherText):
		return Text
	case c.found.within(smallIntegers | largeIntegers):
		return Integer
	case c.found.within(smallIntegers | decimals):
		return Real
	case c.found.within(numbers):
		warnings.Add(numberAsText, Quoted(name))
		return JSON
	case c.found&nested != 0:
		return JSON
	default:
		warnings.Add(mixedTypes, Quoted(name))
		return Text
	}
}

// Quoted names a column in a warning.
func Quoted(name string) chunk.Text { return chunk.Text(fmt.Sprintf("%.80q", name)) }
