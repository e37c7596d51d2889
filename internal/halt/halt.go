// Package halt stops long work soon after its context ends, at almost no cost to short work.
//
// A loop whose length the data or the request sets counts its steps on a [Meter], which
// looks at the context only now and then. A function that is told to stop returns at once,
// with a result that means nothing. So whoever hands a result on, or keeps it, asks
// [Meter.Err] or the context first.
package halt

import (
	"context"
	"slices"
)

// A step is about the work of looking at one vertex or making one comparison.
const (
	// interval is the steps between two looks at the context: from microseconds to some milliseconds.
	interval = 1 << 14
	// BytesPerStep is how much text can be scanned in a step.
	BytesPerStep = 16
)

// FeatureSteps is what to count for reading a feature of so many bytes and making a simple test of it.
// It allows for the feature's page not being in memory.
func FeatureSteps(bytes int) int { return 128 + bytes/64 }

// Meter counts one goroutine's work. The zero value never stops.
type Meter struct {
	ctx     context.Context
	steps   int
	stopped bool
}

// On returns a meter that stops when the context ends.
func On(ctx context.Context) Meter { return Meter{ctx: ctx} }

// Context returns the meter's context, for work that does its own counting.
func (m *Meter) Context() context.Context {
	if m.ctx == nil {
		return context.Background()
	}
	return m.ctx
}

// Count adds steps that have been taken, or are about to be.
func (m *Meter) Count(steps int) { m.steps += steps }

// Stops counts the steps, and reports whether to give up. Once it has, it always does.
func (m *Meter) Stops(steps int) bool {
	m.steps += steps
	return m.steps >= interval && m.look()
}

func (m *Meter) look() bool {
	m.stopped = m.stopped || m.Err() != nil
	if !m.stopped {
		m.steps = 0
	}
	return m.stopped
}

// Err returns the context's error. If that is nil, no work so far has been cut short.
func (m *Meter) Err() error {
	if m.ctx == nil {
		return nil
	}
	return m.ctx.Err()
}

// Sort is [slices.SortFunc] for comparisons of about so many steps. If it fails, the order means nothing.
func Sort[T any](m *Meter, list []T, steps int, compare func(a, b T) int) error {
	slices.SortFunc(list, func(a, b T) int {
		if m.Stops(steps) {
			return 0 // Equal items are sorted in one pass.
		}
		return compare(a, b)
	})
	return m.Err()
}
