package features

import (
	"encoding/json"
	"iter"

	"plat/features/internal/layer"
	"plat/internal/fault"
	"plat/internal/props"
	"plat/internal/store/page"
)

// Feature is a feature on its way into a collection.
type Feature struct {
	// ID may be zero; the collection then assigns an integer.
	ID       ID
	Geometry Geometry
	// Properties is a JSON object. Nil stands for null.
	Properties json.RawMessage
}

// Source is a stream of features, in batches and in file order. The receiver
// keeps the batches. An error ends the stream.
type Source = iter.Seq2[[]Feature, error]

// Warning counts one kind of thing that had to be assumed or mended.
type Warning struct {
	// Kind is a stable, hyphenated name, such as "repeated-id".
	Kind    string `json:"kind"`
	Message string `json:"message"`
	Count   int    `json:"count"`
	// Places names the first few occurrences, such as "feature 12".
	Places []string `json:"places,omitempty"`
}

// The kinds of error, to test for with errors.Is. Each message names its cause.
var (
	// ErrInvalid means that the input is at fault.
	ErrInvalid = fault.ErrInvalid
	// ErrNotFound means that there is no such collection or feature.
	ErrNotFound = fault.ErrNotFound
	// ErrPrecondition means that a write's Condition does not hold.
	ErrPrecondition = fault.ErrPrecondition
	// ErrTooLarge means that the input is past a stated limit.
	ErrTooLarge = fault.ErrTooLarge
	// ErrNoSpace means that the disk is too full for the write.
	ErrNoSpace = fault.ErrNoSpace
	// ErrDamaged means that stored data fails its checks.
	ErrDamaged = fault.ErrDamaged
)

// item checks the feature and returns it as a row.
func (f *Feature) item(cleaner *props.Cleaner) (page.Item, error) {
	properties, err := cleaner.Clean(f.Properties)
	return page.Item{ID: []byte(f.ID.json), Properties: properties, Geometry: *f.Geometry.flat()}, err
}

func featuresOf(items []page.Item) []Feature {
	if items == nil {
		return nil
	}
	list := make([]Feature, len(items))
	for i, item := range items {
		list[i] = Feature{ID: ID{layer.ID(item.ID)}, Geometry: sealed(item.Geometry), Properties: item.Properties}
	}
	return list
}
