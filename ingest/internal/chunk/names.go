package chunk

import (
	"cmp"
	"fmt"
)

// RenamedField is the warning for what UniqueNames changes.
var RenamedField = Kind{"renamed-field", "Fields with a repeated or empty name were given a number."}

// UniqueNames returns a table's column names with the repeated and empty ones numbered.
func UniqueNames(names []string) []string {
	given, used := map[string]bool{}, map[string]bool{"": true}
	for _, name := range names {
		given[name] = true
	}
	unique, last := make([]string, len(names)), map[string]int{}
	for i, name := range names {
		unique[i] = name
		for used[unique[i]] || unique[i] != name && given[unique[i]] {
			last[name] = max(last[name], 1) + 1
			unique[i] = fmt.Sprintf("%s_%d", cmp.Or(name, "field"), last[name])
		}
		used[unique[i]] = true
	}
	return unique
}
