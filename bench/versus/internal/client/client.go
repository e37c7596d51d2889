// Package client has the connections through which requests are timed. They cost the machine as little as can be.
package client

// Session is one client's connection. Do makes the nth request and reads all of the answer.
type Session struct {
	Do    func(n int) error
	Close func()
}

// Connector opens a session.
type Connector func() Session
