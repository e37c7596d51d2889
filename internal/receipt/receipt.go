// Package receipt lets the caller of a write learn the number of the change that it made.
package receipt

import "context"

type key struct{}

// Ask returns a context whose writes each call take, before they return and on their caller's goroutine.
func Ask(ctx context.Context, take func(sequence uint64)) context.Context {
	return context.WithValue(ctx, key{}, take)
}

// Give hands over a change's number, if it was asked for.
func Give(ctx context.Context, sequence uint64) {
	if take, asked := ctx.Value(key{}).(func(uint64)); asked {
		take(sequence)
	}
}
