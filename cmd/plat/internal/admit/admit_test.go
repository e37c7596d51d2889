package admit

import (
	"errors"
	"io"
	"log/slog"
	"net"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
)

// queue is a listener whose connections are all waiting already.
type queue struct{ net.Listener }

func (queue) Close() error { return nil }

func (queue) Accept() (net.Conn, error) { return new(connection), nil }

type connection struct {
	net.Conn
	closed atomic.Bool
}

func (c *connection) Close() error {
	c.closed.Store(true)
	return nil
}

// accept starts an Accept, and returns where its connection will arrive; that is nil if the listener closes.
func accept(t *testing.T, l *Listener) chan *connection {
	arrived := make(chan *connection, 1)
	go func() {
		conn, err := l.Accept()
		if err != nil && !errors.Is(err, net.ErrClosed) {
			t.Error(err)
		}
		l.Track(conn, http.StateNew)
		same, _ := conn.(*connection)
		arrived <- same
	}()
	synctest.Wait()
	return arrived
}

func TestOnlyTheLongestIdleGivesWay(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var log strings.Builder
		l := New(queue{}, func() int { return 3 }, slog.New(slog.NewTextHandler(&log, nil)))
		busy, younger, older := <-accept(t, l), <-accept(t, l), <-accept(t, l)
		l.Track(busy, http.StateActive)
		l.Track(younger, http.StateActive)
		l.Track(younger, http.StateIdle)
		waiting := accept(t, l)
		if len(waiting) > 0 || older.closed.Load() {
			t.Error("a connection had no time to send its request")
		}
		fourth := <-waiting
		if !older.closed.Load() || younger.closed.Load() {
			t.Error("the longest idle is not the one that gave way")
		}
		l.Track(older, http.StateClosed)
		l.Track(younger, http.StateActive)
		l.Track(fourth, http.StateActive)

		waiting = accept(t, l)
		time.Sleep(time.Minute)
		if len(waiting) > 0 || busy.closed.Load() {
			t.Error("a connection was let in while all were busy")
		}
		l.Track(busy, http.StateClosed)
		synctest.Wait()
		if len(waiting) == 0 {
			t.Error("a free place was not taken at once")
		}
		l.Track(<-waiting, http.StateActive)

		waiting = accept(t, l)
		_ = l.Close()
		if <-waiting != nil {
			t.Error("a closed listener gave a connection")
		}
		if strings.Count(log.String(), "\n") != 1 {
			t.Errorf("the log should have one line: %s", &log)
		}
	})
}

func TestIdleConnectionsGoWhenTheRoomShrinks(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var room atomic.Int64
		room.Store(2)
		l := New(queue{}, func() int { return int(room.Load()) }, slog.New(slog.NewTextHandler(io.Discard, nil)))
		defer func() { _ = l.Close() }()
		first, second := <-accept(t, l), <-accept(t, l)
		time.Sleep(time.Minute)
		if first.closed.Load() {
			t.Error("a connection was closed though nobody waited")
		}
		room.Store(1)
		time.Sleep(time.Minute)
		if !first.closed.Load() || second.closed.Load() {
			t.Errorf("closed: the first %v, the second %v", first.closed.Load(), second.closed.Load())
		}
	})
}
