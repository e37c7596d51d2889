package similarity

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"plat/features"
	"plat/internal/props"
)

const mostDimensions = 4096

// Values takes numeric properties, or one that holds arrays of numbers.
// The empty scale is Z, or None for arrays.
func Values(ctx context.Context, source features.Source, names []string, scale Scale) (*Workload, error) {
	if len(names) > mostDimensions {
		return nil, fmt.Errorf("%d properties are named, and the most is %d", len(names), mostDimensions)
	}
	r := rowReader{names: names, seen: make([]bool, len(names)), numeric: make([]bool, len(names))}
	rows, skipped, err := collect(ctx, source, r.read)
	if err != nil {
		return nil, err
	}
	if len(rows) == 0 {
		return nil, r.whyNoRows()
	}
	if scale == "" && r.arrays {
		scale = None
	}
	if scale == "" {
		scale = Z
	}
	vectors, err := scale.apply(ctx, rows)
	if err != nil {
		return nil, err
	}
	w := newVectorWorkload(vectors)
	w.Skipped = skipped
	w.Scale = scale
	return w, nil
}

// rowReader takes the named properties' numbers from one feature after another.
type rowReader struct {
	names   []string
	cleaner props.Cleaner
	// seen and numeric tell, for each name, whether any feature had it, and had numbers there.
	seen, numeric []bool
	// width and arrays describe the first row, which the others must be like.
	width  int
	arrays bool
}

func (r *rowReader) read(f *features.Feature) (row []float64, ok bool, err error) {
	object, err := r.cleaner.Clean(f.Properties)
	if err != nil {
		return nil, false, err
	}
	complete := true
	isArray := false
	for i, name := range r.names {
		value := props.Get(object, name)
		isArray = value.Type() == props.Array
		if isArray && len(r.names) > 1 {
			return nil, false, fmt.Errorf("%q is an array, which cannot be compared together with other values", name)
		}
		before := len(row)
		row = appendNumbers(row, value)
		found := len(row) > before
		r.seen[i] = r.seen[i] || len(value) > 0
		r.numeric[i] = r.numeric[i] || found
		complete = complete && found
	}
	if !complete {
		return nil, false, nil
	}
	return row, true, r.checkWidth(len(row), isArray)
}

func (r *rowReader) checkWidth(width int, isArray bool) error {
	if r.width == 0 {
		r.width = width
		r.arrays = isArray
	}
	switch {
	case isArray != r.arrays:
		return fmt.Errorf("%q is an array in some features and a number in others", r.names[0])
	case width != r.width:
		return fmt.Errorf("the arrays in %q are of unequal length: %d here, and %d before", r.names[0], width, r.width)
	case width > mostDimensions:
		return fmt.Errorf("%q has %d values, and the most is %d", r.names[0], width, mostDimensions)
	}
	return nil
}

func (r *rowReader) whyNoRows() error {
	if i := slices.Index(r.seen, false); i >= 0 {
		return fmt.Errorf("no feature has the property %q", r.names[i])
	}
	if i := slices.Index(r.numeric, false); i >= 0 {
		return fmt.Errorf("the property %q is never a number or an array of numbers", r.names[i])
	}
	return errors.New("no feature has a number in every one of the properties")
}

// appendNumbers appends a finite number, or an array of nothing else. It appends no part of any other value.
func appendNumbers(row []float64, value props.Value) []float64 {
	elements := []json.RawMessage{json.RawMessage(value)}
	if value.Type() == props.Array {
		elements = nil
		if json.Unmarshal(value, &elements) != nil {
			return row
		}
	}
	before := len(row)
	for _, element := range elements {
		number, err := strconv.ParseFloat(string(element), 64)
		if err != nil {
			return row[:before]
		}
		row = append(row, number)
	}
	return row
}
