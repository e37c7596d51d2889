package jsonfile

import (
	"fmt"
	"strings"

	"plat/internal/fault"
)

// listedLayers is how many names an error gives.
const listedLayers = 50

// Layers chooses among the named parts of a file, and remembers only what it must. The zero value is ready.
type Layers[T any] struct {
	// Wanted is the option layer. Namesake stands in for it if a part is so called.
	Wanted, Namesake string

	names  []string
	count  int
	chosen T
	found  bool
}

// Add offers one part.
func (l *Layers[T]) Add(name string, part T) {
	l.count++
	name = NameToUTF8(name, false)
	if l.count <= listedLayers {
		l.names = append(l.names, fmt.Sprintf("%.100s", name))
	}
	if l.Wanted == "" && name != "" && name == l.Namesake {
		l.Wanted = name
		l.found = false
	}
	if !l.found && (l.Wanted == "" || l.Wanted == name) {
		l.chosen = part
		l.found = true
	}
}

// Count returns how many parts were offered.
func (l *Layers[T]) Count() int { return l.count }

// Choose returns the part that is wanted, or else the only one. There must be some. plural is what they are called.
func (l *Layers[T]) Choose(plural string) (T, error) {
	list := strings.Join(l.names, ", ")
	if l.count > listedLayers {
		list += ", ..."
	}
	switch {
	case !l.found:
		return l.chosen, fault.Invalid("there is no layer %.100q; set layer to one of %s", l.Wanted, list)
	case l.Wanted == "" && l.count > 1:
		return l.chosen, fault.Invalid("the file has %d %s; set layer to one of %s", l.count, plural, list)
	}
	return l.chosen, nil
}
