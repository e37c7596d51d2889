package features

import (
	"fmt"
	"slices"
	"strconv"

	"plat/features/internal/cql2"
	"plat/internal/fault"
	"plat/internal/props"
	"plat/internal/store/page"
)

// Derived is features that are computed as they are read. To store them, pass Features to [DB.Import].
type Derived struct {
	// Properties lists the names that the features can have.
	Properties []string
	Features   Source
}

// Having keeps only the features that pass a CQL2 filter, which may name computed properties.
func (d *Derived) Having(filter string) error {
	if filter == "" {
		return nil
	}
	test, err := cql2.Parse(filter, cql2.Context{Property: func(name string) ([]props.Type, error) {
		if !slices.Contains(d.Properties, name) {
			return nil, fault.Invalid("the result has no property %.100q; it has %.100q", name, d.Properties[max(len(d.Properties)-20, 0):])
		}
		return nil, nil
	}})
	if err != nil {
		return fmt.Errorf("having: %w", err)
	}
	all := d.Features
	d.Features = func(yield func([]Feature, error) bool) {
		for batch, err := range all {
			if !yield(slices.DeleteFunc(batch, func(f Feature) bool {
				return !test.Match(&cql2.Row{Item: &page.Item{ID: []byte(f.ID.json), Properties: f.Properties, Geometry: *f.Geometry.flat()}})
			}), err) {
				return
			}
		}
	}
	return nil
}

// numbered gives the features the ids 1, 2, 3 and so on.
func numbered(source Source) Source {
	return func(yield func([]Feature, error) bool) {
		count := 0
		for batch, err := range source {
			for i := range batch {
				count++
				batch[i].ID = ID{strconv.Itoa(count)}
			}
			if !yield(batch, err) {
				return
			}
		}
	}
}
