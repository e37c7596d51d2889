package api

import (
	"context"
	"sync"
	"time"
)

// lazyDeadline is a context with a deadline that starts a timer only if someone
// waits on it. Most queries just ask Err, and end in less time than a few timers take.
type lazyDeadline struct {
	context.Context
	at     time.Time
	start  sync.Once
	done   <-chan struct{}
	cancel func()
}

func (d *lazyDeadline) Deadline() (time.Time, bool) { return d.at, true }

func (d *lazyDeadline) Err() error {
	if err := d.Context.Err(); err != nil || time.Until(d.at) > 0 {
		return err
	}
	return context.DeadlineExceeded
}

func (d *lazyDeadline) Done() <-chan struct{} {
	d.start.Do(func() {
		timed, cancel := context.WithDeadline(d.Context, d.at)
		d.done, d.cancel = timed.Done(), cancel
	})
	return d.done
}

// withQueryTimeout returns a context that must not be used once release is called.
func (s *Server) withQueryTimeout(ctx context.Context) (_ context.Context, release func()) {
	if s.options.QueryTimeout < 0 {
		return ctx, func() {}
	}
	d := &lazyDeadline{Context: ctx, at: time.Now().Add(s.options.QueryTimeout), cancel: func() {}}
	return d, func() { d.cancel() }
}

// timed gives a handler the query timeout.
func timed(handle func(*call) error) func(*call) error {
	return func(c *call) error {
		ctx, release := c.server.withQueryTimeout(c.ctx)
		defer release()
		c.ctx = ctx
		return handle(c)
	}
}
