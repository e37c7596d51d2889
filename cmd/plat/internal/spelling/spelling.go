// Package spelling guesses the name that a mistyped word stands for.
package spelling

import (
	"slices"
	"strings"
)

// Meant guesses which of the names a word stands for, and returns "" if there is no good guess.
func Meant(word string, names []string, synonyms map[string]string) string {
	word = strings.ToLower(word)
	if slices.Contains(names, synonyms[word]) {
		return synonyms[word]
	}
	if name := Misspelt(word, names); name != "" {
		return name
	}
	if len(word) < 3 {
		return ""
	}
	for _, isPart := range []func(name, word string) bool{strings.HasPrefix, strings.HasSuffix} {
		for _, name := range names {
			if isPart(strings.ToLower(name), word) {
				return name
			}
		}
	}
	return ""
}

// Misspelt returns the name that is nearest to a word, if it is within a slip of it, or two for a long word.
func Misspelt(word string, names []string) string {
	allowed := 1
	if len(word) > 6 {
		allowed = 2
	}
	nearest := ""
	for _, name := range names {
		if count := slips(strings.ToLower(word), strings.ToLower(name)); count <= allowed {
			nearest = name
			allowed = count - 1
		}
	}
	return nearest
}

// slips counts the bytes that must be added, dropped, changed or swapped with the next to make b of a.
func slips(a, b string) int {
	cost := make([][]int, len(a)+1)
	for i := range cost {
		cost[i] = make([]int, len(b)+1)
		for j := range cost[i] {
			switch {
			case i == 0 || j == 0:
				cost[i][j] = i + j
			case a[i-1] == b[j-1]:
				cost[i][j] = cost[i-1][j-1]
			case i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1]:
				cost[i][j] = 1 + min(cost[i-1][j], cost[i][j-1], cost[i-2][j-2])
			default:
				cost[i][j] = 1 + min(cost[i-1][j], cost[i][j-1], cost[i-1][j-1])
			}
		}
	}
	return cost[len(a)][len(b)]
}
