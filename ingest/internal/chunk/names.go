package chunk

import (
	"cmp"
	"fmt"
)

var renamedField = Kind{"renamed-field", "Fields with a repeated or empty name were given a number."}

// Renamed warns if [UniqueNames] has changed a name.
func (list *Warnings) Renamed(given, unique string) {
	if unique != given {
		list.Add(renamedField, Text(fmt.Sprintf("%.80q is now %.80q", given, unique)))
	}
}

// UniqueNames returns a table's column names with the repeated and empty ones numbered.
func UniqueNames(names []string) []string {
	given := map[string]bool{}
	used := map[string]bool{"": true}
	for _, name := range names {
		given[name] = true
	}
	unique := make([]string, len(names))
	lastNumber := map[string]int{}
	for i, name := range names {
		candidate := name
		// A numbered name must not take one that a later column was given.
		for used[candidate] || (candidate != name && given[candidate]) {
			lastNumber[name] = max(lastNumber[name], 1) + 1
			candidate = fmt.Sprintf("%s_%d", cmp.Or(name, "field"), lastNumber[name])
		}
		unique[i] = candidate
		used[candidate] = true
	}
	return unique
}
