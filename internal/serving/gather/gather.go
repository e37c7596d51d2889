// Package gather sends an HTTP answer in one system call.
//
// net/http fills and sends its 4 KB buffer before it sends the rest of a body.
// The second call, and waking the client twice, is a fifth of the cost of a small answer.
package gather

import (
	"context"
	"net"
)

// mostHeld is the size of net/http's buffer.
const mostHeld = 4096

// Listener makes connections that can gather. Set [ConnContext] on its server.
type Listener struct{ *net.TCPListener }

// Accept returns the next connection.
func (l Listener) Accept() (net.Conn, error) {
	conn, err := l.AcceptTCP()
	if err != nil {
		return nil, err
	}
	return &Conn{TCPConn: conn}, nil
}

type connKey struct{}

// ConnContext is for http.Server.ConnContext.
func ConnContext(ctx context.Context, conn net.Conn) context.Context {
	return context.WithValue(ctx, connKey{}, conn)
}

// From returns a request's connection, or nil if it is not from a Listener.
func From(ctx context.Context) *Conn {
	conn, _ := ctx.Value(connKey{}).(*Conn)
	return conn
}

// Conn is a connection that one goroutine writes to.
type Conn struct {
	*net.TCPConn
	gathering bool
	held      []byte
	// parts and vector are here so that they are not allocated for each write.
	parts  [2][]byte
	vector net.Buffers
}

// Gather runs write, and has sent all that it wrote by the time it returns.
func (c *Conn) Gather(write func() error) error {
	c.gathering = true
	err := write()
	c.gathering = false
	if len(c.held) > 0 && err == nil {
		_, err = c.Write(nil)
	}
	c.held = c.held[:0]
	return err
}

// Write holds back a small first write of a gathering, and sends it with the next.
func (c *Conn) Write(data []byte) (int, error) {
	switch {
	case len(c.held) == 0 && c.gathering && len(data) <= mostHeld:
		c.held = append(c.held, data...)
		return len(data), nil
	case len(c.held) == 0:
		return c.TCPConn.Write(data)
	}
	c.parts = [2][]byte{c.held, data}
	c.vector = c.parts[:]
	sent, err := c.vector.WriteTo(c.TCPConn)
	sent -= int64(len(c.held)) // The caller counts only its own bytes.
	c.held = c.held[:0]
	return int(max(sent, 0)), err
}
