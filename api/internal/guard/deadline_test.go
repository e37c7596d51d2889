package guard

import (
	"context"
	"errors"
	"testing"
	"time"
)

// The context package panics, in a goroutine of its own, if a parent is done and has no error.
func TestAReleasedContextEndsThoseMadeFromIt(t *testing.T) {
	ctx, release := WithTimeout(context.Background(), time.Hour)
	child, cancel := context.WithTimeout(ctx, time.Minute)
	defer cancel()
	release()
	<-child.Done()
	if !errors.Is(ctx.Err(), context.Canceled) || !errors.Is(child.Err(), context.Canceled) {
		t.Errorf("after release the errors are %v and %v, want both cancelled", ctx.Err(), child.Err())
	}
}

func TestAContextIsDoneExactlyWhenItHasAnError(t *testing.T) {
	gone, leave := context.WithCancel(context.Background())
	leave()
	cases := []struct {
		name     string
		parent   context.Context
		limit    time.Duration
		released bool
		want     error
	}{
		{"in time", context.Background(), time.Hour, false, nil},
		{"no limit", context.Background(), -1, false, nil},
		{"out of time", context.Background(), 0, false, context.DeadlineExceeded},
		{"client gone", gone, time.Hour, false, context.Canceled},
		{"released", context.Background(), time.Hour, true, context.Canceled},
		{"released too late", context.Background(), 0, true, context.DeadlineExceeded},
	}
	for _, c := range cases {
		ctx, release := WithTimeout(c.parent, c.limit)
		if c.released {
			release()
		}
		done := false
		select {
		case <-ctx.Done():
			done = true
		default:
		}
		if err := ctx.Err(); !errors.Is(err, c.want) || done != (err != nil) {
			t.Errorf("%s: done is %v with the error %v, want %v", c.name, done, err, c.want)
		}
		release()
	}
}
