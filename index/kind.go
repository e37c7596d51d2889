package index

import (
	"fmt"
	"slices"
)

// Kind names a way of building a tree.
type Kind string

// The kinds.
const (
	// Hilbert is the tree of Kamel and Faloutsos, and the default: the quickest
	// to build and the smallest.
	Hilbert Kind = "hilbert"
)

// Kinds lists every kind, the default first.
func Kinds() []Kind { return []Kind{Hilbert} }

// ParseKind checks a kind's name. The empty name is the default kind.
func ParseKind(name string) (Kind, error) {
	if name == "" {
		return Hilbert, nil
	}
	if !slices.Contains(Kinds(), Kind(name)) {
		return "", fmt.Errorf("there is no index kind %q; choose one of %v", name, Kinds())
	}
	return Kind(name), nil
}

func (k Kind) strategy(options Options) strategy {
	return newHilbertStrategy(options)
}
