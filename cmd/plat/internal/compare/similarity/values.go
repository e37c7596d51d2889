package similarity

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"plat/features"
	"plat/internal/props"
)

// The limits are those of the server, which takes a greater value for a missing one.
const (
	mostDimensions = 4096
	greatestValue  = 1e100
)

// Values takes numeric properties, or one that holds arrays of numbers.
// The empty scale is Z, or None for arrays.
func Values(ctx context.Context, source features.Source, names []string, scale Scale) (*Workload, error) {
	if len(names) > mostDimensions {
		return nil, fmt.Errorf("%d properties are named, and the most is %d", len(names), mostDimensions)
	}
	for i, name := range names {
		if slices.Contains(names[:i], name) {
			return nil, fmt.Errorf("the property %q is named twice", name)
		}
	}
	r := rowReader{names: names, held: make([]holding, len(names))}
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
	// held tells, for each name, the best that any feature had there.
	held []holding
	// width and arrays describe the first row, which the others must be like.
	width  int
	arrays bool
}

// holding is what a property holds, from the least use to the most.
type holding int

const (
	holdsNothing holding = iota
	holdsOther
	holdsArray
	holdsNumber
)

func (r *rowReader) read(f *features.Feature) (row []float64, ok bool, err error) {
	object, err := r.cleaner.Clean(f.Properties)
	if err != nil {
		return nil, false, err
	}
	least := holdsNumber
	for i, name := range r.names {
		var held holding
		row, held = appendNumbers(row, props.Get(object, name))
		r.held[i] = max(r.held[i], held)
		least = min(least, held)
	}
	isArray := least == holdsArray && len(r.names) == 1
	if least != holdsNumber && !isArray {
		return nil, false, nil
	}
	if r.width == 0 {
		r.width = len(row)
		r.arrays = isArray
	}
	switch {
	case isArray != r.arrays:
		return nil, false, nil
	case len(row) != r.width:
		const format = "the arrays in %q are of unequal length: %d here, and %d before"
		return nil, false, fmt.Errorf(format, r.names[0], len(row), r.width)
	case len(row) == 0 || len(row) > mostDimensions:
		return nil, false, fmt.Errorf("%q has %d values; it must have 1 to %d", r.names[0], len(row), mostDimensions)
	}
	return row, true, nil
}

func (r *rowReader) whyNoRows() error {
	for i, name := range r.names {
		switch r.held[i] {
		case holdsNothing:
			return fmt.Errorf("no feature has the property %q", name)
		case holdsOther:
			return fmt.Errorf("the property %q is never a number or an array of numbers", name)
		case holdsArray:
			return fmt.Errorf("the property %q holds arrays, and so must be the only one", name)
		}
	}
	return errors.New("no feature has a number in every one of the properties")
}

// appendNumbers appends a number, or an array of nothing else. It appends no part of any other value.
func appendNumbers(row []float64, value props.Value) ([]float64, holding) {
	if len(value) == 0 {
		return row, holdsNothing
	}
	held := holdsNumber
	elements := []json.RawMessage{json.RawMessage(value)}
	if value.Type() == props.Array {
		held = holdsArray
		elements = nil
		if json.Unmarshal(value, &elements) != nil {
			return row, holdsOther
		}
	}
	before := len(row)
	for _, element := range elements {
		number, err := strconv.ParseFloat(string(element), 64)
		if err != nil || math.Abs(number) > greatestValue {
			return row[:before], holdsOther
		}
		row = append(row, number)
	}
	return row, held
}
