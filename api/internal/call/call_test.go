package call

import (
	"context"
	"errors"
	"net/http/httptest"
	"testing"
	"time"
)

func TestAnAnswerStopsUnlessItsTimeWentToASlowClient(t *testing.T) {
	connected, leave := context.WithCancel(t.Context())
	defer leave()
	late, cancel := context.WithDeadline(connected, time.Now().Add(-time.Minute))
	defer cancel()
	c := &Call{Request: httptest.NewRequestWithContext(connected, "GET", "/", nil), Context: late}

	if _, err := c.Reply(200, JSONType).Write(make([]byte, flushAbove)); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("an answer past its time gives %v", err)
	}
	c.sending = time.Hour
	if err := c.Interrupted(); err != nil {
		t.Errorf("an answer to a slow client gives %v", err)
	}
	leave()
	if err := c.Interrupted(); !errors.Is(err, context.Canceled) {
		t.Errorf("an answer to a client that has gone gives %v", err)
	}
}
