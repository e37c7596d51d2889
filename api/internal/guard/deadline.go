package guard

import (
	"context"
	"time"
)

// WithTimeout is [context.WithTimeout], except that a negative limit is none.
func WithTimeout(ctx context.Context, limit time.Duration) (_ context.Context, release func()) {
	if limit < 0 {
		return ctx, func() {}
	}
	return context.WithTimeout(ctx, limit)
}
