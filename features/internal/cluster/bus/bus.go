// Package bus connects a node to NATS: to a server inside the process, or to one outside.
package bus

import (
	"crypto/tls"
	"log/slog"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
)

// Access is what either kind of connection needs.
type Access struct {
	// Token is the shared secret, or empty for none.
	Token string
	// TLS may be nil.
	TLS    *tls.Config
	Logger *slog.Logger
}

// Bus is a connection, and the server behind it if that is this process's.
type Bus struct {
	*nats.Conn
	server *server.Server
}

// Close ends the connection. An inside server hands over what it leads, and stops.
func (b *Bus) Close() {
	b.Conn.Close()
	if b.server != nil {
		b.server.Shutdown()
		b.server.WaitForShutdown()
	}
}

// HasStore reports whether an inside server is running JetStream, which stops itself if its disk fails it.
func (b *Bus) HasStore() bool { return b.server != nil && b.server.JetStreamEnabled() }

func clientOptions(log *slog.Logger) []nats.Option {
	return []nats.Option{
		nats.Name("plat"),
		nats.MaxReconnects(-1),
		// A write that was given up must not be sent once the connection is back.
		nats.ReconnectBufSize(-1),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) { log.Debug("nats", "error", err) }),
	}
}
