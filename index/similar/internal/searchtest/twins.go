package searchtest

import (
	"context"
	"math/rand/v2"
	"testing"

	"plat/index/similar/internal/search"
	"plat/internal/halt"
)

// lookCounter counts a meter's looks at it, which come at even intervals of work.
type lookCounter struct {
	context.Context
	looks int
}

func (c *lookCounter) Err() error {
	c.looks++
	return nil
}

// DeletesOfEqualVectors checks that the work of a delete does not grow in step with the number of equal vectors.
func DeletesOfEqualVectors(
	t *testing.T, load func(*halt.Meter, int, []search.Item[search.Vector]) search.Structure[search.Vector],
) {
	t.Helper()
	looks := func(count int) int {
		items := make([]search.Item[search.Vector], count)
		for i := range items {
			items[i] = search.Item[search.Vector]{ID: uint32(i), Object: search.Vector{1, 2, 3}}
		}
		s := load(&halt.Meter{}, 3, items)
		ctx := &lookCounter{Context: context.Background()}
		m := halt.On(ctx)
		for _, i := range rand.New(rand.NewPCG(7, 8)).Perm(count)[:1000] {
			if !s.Delete(&m, items[i]) {
				t.Fatalf("id %d was not found to delete", i)
			}
		}
		return ctx.looks
	}
	few := looks(2000)
	many := looks(16000)
	if many > 2*few {
		t.Errorf("deletes took %d units of work among 2,000 equal vectors, and %d among 16,000", few, many)
	}
}
