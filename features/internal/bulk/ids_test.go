package bulk

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

func TestIDSetAgreesWithAMap(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, rising := range []int{0, 1, 99, 3000} {
		var set idSet
		var list []string
		seen := map[string]bool{}
		for i := range 6000 {
			id := fmt.Sprint(i)
			if i >= rising {
				// The first of these rises too, if its quotes are counted.
				id = fmt.Sprintf([]string{`"%d"`, `%d`}[(i-rising)%2], rng.IntN(i+1))
			}
			key := strings.Trim(id, `"`)
			if isNew := set.add([]byte(id)); isNew == seen[key] {
				t.Fatalf("after %d rising ids, add(%s) is %v", rising, id, isNew)
			}
			if !seen[key] {
				list = append(list, id)
			}
			seen[key] = true
		}
		for place, id := range list {
			if string(set.at(place)) != id || !set.has([]byte(id)) || set.has([]byte("-"+id)) {
				t.Fatalf("after %d rising ids, place %d has %s, not %s", rising, place, set.at(place), id)
			}
		}
	}
}
