package guard

import (
	"context"
	"sync"
	"time"
)

// WithTimeout returns a context that must not be used once release is called. A negative limit is none.
func WithTimeout(ctx context.Context, limit time.Duration) (_ context.Context, release func()) {
	if limit < 0 {
		return ctx, func() {}
	}
	d := &lazyDeadline{Context: ctx, at: time.Now().Add(limit)}
	return d, d.release
}

// lazyDeadline is a context with a deadline that starts a timer only if someone
// waits on it. Most queries just ask Err, and end in less time than a few timers take.
type lazyDeadline struct {
	context.Context
	at    time.Time
	start sync.Once
	// done and stopTimer are nil until the timer has started.
	done      <-chan struct{}
	stopTimer func()
}

func (d *lazyDeadline) Deadline() (time.Time, bool) { return d.at, true }

func (d *lazyDeadline) Err() error {
	if err := d.Context.Err(); err != nil {
		return err
	}
	if time.Until(d.at) <= 0 {
		return context.DeadlineExceeded
	}
	return nil
}

func (d *lazyDeadline) Done() <-chan struct{} {
	d.start.Do(func() {
		timed, cancel := context.WithDeadline(d.Context, d.at)
		d.done = timed.Done()
		d.stopTimer = cancel
	})
	return d.done
}

func (d *lazyDeadline) release() {
	if d.stopTimer != nil {
		d.stopTimer()
	}
}
