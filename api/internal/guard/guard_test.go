package guard

import (
	"context"
	"errors"
	"net/http"
	"net/http/httptest"
	"testing"
	"time"

	"plat/api/internal/problem"
)

func TestWithoutATokenOnlyLoopbackWrites(t *testing.T) {
	g, err := New(Config{})
	if err != nil {
		t.Fatal(err)
	}
	for peer, allowed := range map[string]bool{"127.0.0.1:1": true, "[::1]:1": true, "192.0.2.1:1": false} {
		r := httptest.NewRequest("PUT", "http://localhost/", nil)
		r.RemoteAddr = peer
		if err := g.Authorize(http.Header{}, r, Write, ""); (err == nil) != allowed {
			t.Errorf("a write from %s gives %v", peer, err)
		}
		if Remote(r) == allowed {
			t.Errorf("Remote is %v for %s", Remote(r), peer)
		}
	}
}

func TestOriginsAreSpelledAsBrowsersDo(t *testing.T) {
	for given, want := range map[string]string{
		"https://a.example:443":  "https://a.example",
		"http://a.example:80":    "http://a.example",
		"http://a.example:443":   "http://a.example:443",
		"http://a.example:8080":  "http://a.example:8080",
		"https://*.example":      "",
		"https://a.example/path": "",
		"a.example":              "",
	} {
		if got, err := parseOrigin(given); got != want || (err != nil) != (want == "") {
			t.Errorf("%s gives %q (%v), want %q", given, got, err, want)
		}
	}
}

func TestAGateQueuesThenRefuses(t *testing.T) {
	gate := newGate("joins", 1, 1)
	if err := gate.Enter(t.Context()); err != nil {
		t.Fatal(err)
	}
	queued := make(chan error)
	go func() { queued <- gate.Enter(t.Context()) }()
	for gate.Waiting() == 0 {
		time.Sleep(time.Millisecond)
	}
	if err := gate.Enter(t.Context()); err == nil || problem.Describe(err).Status != 503 {
		t.Errorf("a full queue gives %v", err)
	}
	gate.Leave()
	if err := <-queued; err != nil || gate.Running() != 1 || gate.Waiting() != 0 {
		t.Errorf("the queued one got %v; %d run and %d wait", err, gate.Running(), gate.Waiting())
	}
}

func TestADeadlineEndsBothPollingAndWaiting(t *testing.T) {
	ctx, release := WithTimeout(t.Context(), time.Nanosecond)
	defer release()
	<-ctx.Done()
	if !errors.Is(ctx.Err(), context.DeadlineExceeded) {
		t.Errorf("past the deadline, Err is %v", ctx.Err())
	}
	for _, limit := range []time.Duration{time.Hour, -1} {
		ctx, release := WithTimeout(t.Context(), limit)
		if ctx.Err() != nil {
			t.Errorf("with a limit of %v, Err is %v", limit, ctx.Err())
		}
		release()
	}
}
