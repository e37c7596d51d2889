package client

import (
	"context"
	"net"
	"net/http"
	"sync"
	"time"
)

// InProcess returns a client that reaches a handler through memory, with no socket.
// Closing it waits for the handler to finish.
func InProcess(handler http.Handler) *Client {
	listener := &pipeListener{connections: make(chan net.Conn), closed: make(chan struct{})}
	server := &http.Server{Handler: handler, ReadHeaderTimeout: time.Minute}
	go func() { _ = server.Serve(listener) }()
	transport := &http.Transport{
		DialContext:           listener.dial,
		DisableCompression:    true,
		DisableKeepAlives:     true,
		WriteBufferSize:       1 << 20,
		ExpectContinueTimeout: time.Minute,
	}
	return &Client{
		base:      "http://localhost",
		name:      "the data folder",
		inProcess: true,
		http:      &http.Client{Transport: transport},
		close:     func() { _ = server.Shutdown(context.Background()) },
	}
}

type pipeListener struct {
	connections chan net.Conn
	closed      chan struct{}
	closing     sync.Once
}

func (l *pipeListener) dial(context.Context, string, string) (net.Conn, error) {
	near, far := net.Pipe()
	select {
	case l.connections <- far:
		return near, nil
	case <-l.closed:
		return nil, net.ErrClosed
	}
}

func (l *pipeListener) Accept() (net.Conn, error) {
	select {
	case connection := <-l.connections:
		return connection, nil
	case <-l.closed:
		return nil, net.ErrClosed
	}
}

func (l *pipeListener) Close() error {
	l.closing.Do(func() { close(l.closed) })
	return nil
}

func (l *pipeListener) Addr() net.Addr { return &net.UnixAddr{Name: "pipe", Net: "pipe"} }
