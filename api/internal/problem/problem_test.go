package problem

import (
	"context"
	"errors"
	"fmt"
	"testing"

	"plat/internal/fault"
)

func TestTheKindAloneDecidesTheStatus(t *testing.T) {
	for _, c := range []struct {
		err  error
		want int
	}{
		{New(418, "not found"), 418},
		{fault.Invalid("not found"), 400},
		{fault.New(fault.ErrNotFound, "invalid"), 404},
		{fault.Invalid("reading: %w", fault.ErrNoSpace), 507},
		{context.DeadlineExceeded, 504},
		{context.Canceled, StatusClientLeft},
		{errors.New(fault.ErrNotFound.Error()), 500},
	} {
		wrapped := fmt.Errorf("outer: %w", c.err)
		if got := Describe(wrapped); got.Status != c.want || got.Detail != wrapped.Error() {
			t.Errorf("%v gives %+v, want status %d", c.err, got, c.want)
		}
	}
}
