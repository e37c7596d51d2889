// Package locate finds the geometry in a table of any format, and reads it from each row.
//
// [Find] chooses the columns, by their names and first values. Each job then makes a [Reader] for its batch:
//
//	choice, err := locate.Find(columns, locate.OptionsOf(input))
//	choice.Warn(input.Warnings)
//	reader := choice.NewReader(batch)
//	reader.Add(id, cells, properties) // cells are the row's values in choice.Columns.
//
// All values are text: a string is its content, null is empty, and a number, array or object is its JSON.
package locate

import (
	"cmp"
	"errors"
	"fmt"

	"plat/ingest/internal/chunk"
	"plat/internal/fault"
)

// SampleRows is how many of a table's first rows are worth showing to [Find].
const SampleRows = 200

// Column is what is known of one column before the table is read.
type Column struct {
	Name string
	// Legend is what a row of units or tags says of the column, if the table has one.
	Legend string
	// Samples are its trimmed values in the first rows, row for row with the other columns'.
	// One of over 32 KB may be cut short at that length or later.
	Samples []string
}

// Options are the user's.
type Options struct {
	// Columns is the option geometry-columns.
	Columns string
	// Projected is set if the coordinate system is in lengths rather than degrees.
	Projected bool
}

// OptionsOf returns the options that a file is read with.
func OptionsOf(in *chunk.Input) Options {
	system := cmp.Or(in.SourceCRS, in.Declared)
	return Options{Columns: in.GeometryColumns, Projected: system != nil && system.IsProjected()}
}

// ErrNotFound marks the refusal of a table that has no geometry, or lacks the columns that the option names.
var ErrNotFound = errors.New("no geometry found")

func notFound(format string, args ...any) error {
	return fault.New(errors.Join(fault.ErrInvalid, ErrNotFound), format, args...)
}

// Choice is where a table's geometry is. It is not changed by reading, so jobs may share it.
type Choice struct {
	// Columns has the index of each column that a [Reader] needs, in the order that it wants them.
	Columns []int
	// Consumed is the column that holds a geometry and nothing else, and so is no property; or -1.
	Consumed int
	// X and Y are the columns of a pair of coordinates, or -1.
	X, Y int
	// Named is set unless the values alone gave the geometry away.
	Named bool
	// Fits is set unless the first values are unreadable, or are degrees where lengths are due, or the reverse.
	Fits bool

	// axes is for a pair of columns, and cell for a single one.
	axes   [2]axisColumns
	cell   cellColumn
	doubts []doubt
}

type doubt struct {
	kind chunk.Kind
	text string
}

var (
	severalGeometries = chunk.Kind{
		Name:    "several-geometries",
		Message: "The table has more than one geometry; set geometry-columns to take another.",
	}
	assumedOrder = chunk.Kind{
		Name: "assumed-axis-order",
		Message: "Nothing shows which of a cell's two coordinates comes first; " +
			"set geometry-columns to COLUMN:latlon or COLUMN:lonlat.",
	}
	convertedUnit = chunk.Kind{
		Name:    "converted-coordinates",
		Message: "Coordinates were converted to degrees east and north from the unit that their header gives.",
	}
)

func (c *Choice) doubt(kind chunk.Kind, format string, args ...any) {
	c.doubts = append(c.doubts, doubt{kind, fmt.Sprintf(format, args...)})
}

// Warn reports what had to be assumed in choosing.
func (c *Choice) Warn(warnings *chunk.Warnings) {
	for _, d := range c.doubts {
		warnings.Add(d.kind, chunk.Text(d.text))
	}
}
