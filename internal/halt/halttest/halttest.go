// Package halttest ends a context at a known step, so that a test of stopping needs no clock.
package halttest

import (
	"context"
	"sync/atomic"
)

// Context is cancelled once Err has been asked a set number of times. Its Done channel never closes.
type Context struct {
	context.Context
	allowed int64
	looks   atomic.Int64
}

// After returns a context whose Err is nil so many times.
func After(looks int) *Context { return &Context{Context: context.Background(), allowed: int64(looks)} }

// Counting returns a context that never ends. Since a meter looks at a steady rate, Looks then measures work.
func Counting() *Context { return After(1 << 30) }

// Err counts one look.
func (c *Context) Err() error {
	if c.looks.Add(1) > c.allowed {
		return context.Canceled
	}
	return nil
}

// Looks returns how often Err has been asked.
func (c *Context) Looks() int { return int(c.looks.Load()) }
