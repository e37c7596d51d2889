// Package admit bounds how many connections an HTTP server holds. Further ones wait
// in the listen queue, and those that have long been idle are closed to make way.
package admit

import (
	"container/list"
	"log/slog"
	"net"
	"net/http"
	"sync"
	"time"
)

const (
	// grace is how long a connection may be idle before it gives way. A client that
	// has just connected or been answered is likely to be sending a request.
	grace = 500 * time.Millisecond
	// reviewEvery is how often the room is measured again.
	reviewEvery = 250 * time.Millisecond
)

// Listener returns the connections of another as they are, but only while there is
// room. Its server's ConnState must call [Listener.Track].
type Listener struct {
	net.Listener
	measure func() int
	warn    sync.Once
	log     *slog.Logger
	// changed wakes Accept when there may be room.
	changed chan struct{}
	closed  chan struct{}
	stop    func()

	mu   sync.Mutex
	room int
	// open maps each connection to its place in idle, or to nil while it is busy.
	open map[net.Conn]*list.Element
	// idle lists the connections that wait for a request, the longest waiting first.
	idle list.List
}

type idler struct {
	conn  net.Conn
	since time.Time
}

// New returns a listener that asks room, a few times a second, how many connections it may have.
// It holds one more, which it has accepted only to learn that a client is waiting.
func New(inner net.Listener, room func() int, log *slog.Logger) *Listener {
	l := &Listener{
		Listener: inner,
		measure:  room,
		log:      log,
		changed:  make(chan struct{}, 1),
		closed:   make(chan struct{}),
		room:     room(),
		open:     map[net.Conn]*list.Element{},
	}
	l.stop = sync.OnceFunc(func() { close(l.closed) })
	go l.review()
	return l
}

// Accept returns the next connection, once there is room for it.
func (l *Listener) Accept() (net.Conn, error) {
	conn, err := l.Listener.Accept()
	if err != nil {
		return nil, err
	}
	for !l.admit(conn) {
		select {
		case <-l.changed:
		case <-l.closed:
			_ = conn.Close()
			return nil, net.ErrClosed
		}
	}
	return conn, nil
}

// Close stops accepting, and leaves the open connections alone.
func (l *Listener) Close() error {
	l.stop()
	return l.Listener.Close()
}

// Track is for http.Server.ConnState.
func (l *Listener) Track(conn net.Conn, state http.ConnState) {
	l.mu.Lock()
	defer l.mu.Unlock()
	place, ok := l.open[conn]
	if !ok {
		return // It has given way.
	}
	if place != nil {
		l.idle.Remove(place)
	}
	switch state {
	case http.StateNew, http.StateIdle:
		l.open[conn] = l.idle.PushBack(idler{conn: conn, since: time.Now()})
	case http.StateActive:
		l.open[conn] = nil
	case http.StateClosed, http.StateHijacked:
		delete(l.open, conn)
		l.wake()
	}
}

func (l *Listener) admit(conn net.Conn) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.shrinkTo(l.room - 1)
	if len(l.open) >= l.room {
		return false
	}
	l.open[conn] = nil
	return true
}

// review follows the room as it changes, and has Accept look again for connections whose grace is over.
func (l *Listener) review() {
	ticker := time.NewTicker(reviewEvery)
	defer ticker.Stop()
	for {
		select {
		case <-ticker.C:
		case <-l.closed:
			return
		}
		room := l.measure()
		l.mu.Lock()
		l.room = room
		l.shrinkTo(room)
		l.mu.Unlock()
		l.wake()
	}
}

// shrinkTo closes idle connections until no more than count are open, or none is past its grace.
func (l *Listener) shrinkTo(count int) {
	if len(l.open) <= count {
		return
	}
	l.warn.Do(func() {
		l.log.Warn("the limit on open files leaves no room for more connections, so new ones wait "+
			"and idle ones are closed; raise it with ulimit -n", "connections", l.room)
	})
	for len(l.open) > count && l.idle.Len() > 0 {
		oldest := l.idle.Front().Value.(idler)
		if time.Since(oldest.since) < grace {
			return
		}
		l.idle.Remove(l.idle.Front())
		delete(l.open, oldest.conn)
		_ = oldest.conn.Close()
	}
}

func (l *Listener) wake() {
	select {
	case l.changed <- struct{}{}:
	default:
	}
}
