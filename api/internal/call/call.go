// Package call takes one request from its arrival to its line in the log.
//
// [Service.Handler] has the steps that every request goes through. A route's
// handler gets a [Call], from which it reads the parameters, the body and a
// snapshot, and through which it answers.
package call

import (
	"context"
	"net/http"
	"net/url"
	"slices"
	"time"

	"github.com/gin-gonic/gin"

	"plat/api/internal/guard"
	"plat/features"
)

// Call is one request while it is being answered.
type Call struct {
	Request *http.Request
	Writer  gin.ResponseWriter
	// Context is the request's, with the route's timeout if it has one.
	Context context.Context
	Query   Params

	service  *Service
	needs    guard.Access
	segments gin.Params
	control  *http.ResponseController
	snapshot *features.Snapshot
	// base and path are empty until a link first needs them.
	base, path string
	// explanation is nil unless the client has asked for one.
	explanation *features.Explanation
	warnings    []features.Warning
	// held lists the gates at which the request has a slot.
	held []*guard.Gate
	// routine is set for a write that is too common to log by default.
	routine bool
	// bodyEnded is set once nothing is left of the request's body to read.
	bodyEnded bool
	// sending is how long the client has taken to receive the answer so far.
	sending time.Duration
	// headerRoom holds the values of the first headers that are set; headersSet counts them.
	headerRoom [3]string
	headersSet int
}

// RawSegment returns a part of the path as it was sent.
func (c *Call) RawSegment(name string) string { return c.segments.ByName(name) }

// Segment returns a part of the path, unescaped.
func (c *Call) Segment(name string) string {
	escaped := c.RawSegment(name)
	text, err := url.PathUnescape(escaped)
	if err != nil {
		return escaped
	}
	return text
}

// Snapshot returns the one snapshot that the whole request sees. It is closed when the request ends.
func (c *Call) Snapshot() *features.Snapshot {
	if c.snapshot == nil {
		c.snapshot = c.service.DB.Snapshot()
		if c.needs != guard.Write {
			c.reflect(c.snapshot.Sequence())
		}
	}
	return c.snapshot
}

// CollectionName returns the name in the path.
func (c *Call) CollectionName() string { return c.Segment("collection") }

// Collection returns the collection in the path.
func (c *Call) Collection() (*features.Collection, error) {
	return c.Snapshot().Collection(c.CollectionName())
}

// Enter takes a slot until the request ends, unless it has one at that gate.
func (c *Call) Enter(gate *guard.Gate) error {
	if slices.Contains(c.held, gate) {
		return nil
	}
	if err := gate.Enter(c.Context); err != nil {
		return err
	}
	c.held = append(c.held, gate)
	return nil
}

// Leave gives back the request's slot at a gate, if it has one.
func (c *Call) Leave(gate *guard.Gate) {
	if i := slices.Index(c.held, gate); i >= 0 {
		c.held = slices.Delete(c.held, i, i+1)
		gate.Leave()
	}
}

// LiftTimeout frees the rest of a request from the query timeout.
func (c *Call) LiftTimeout() { c.Context = c.Request.Context() }

func (c *Call) release() {
	if c.snapshot != nil {
		c.snapshot.Close()
	}
	for _, gate := range c.held {
		gate.Leave()
	}
}

// Interrupted returns an error once the client has gone or the time is up. The wait for a
// slow client does not count, so that a page which was found in time is not cut off on its way.
func (c *Call) Interrupted() error {
	err := c.Context.Err()
	if err == nil {
		return nil
	}
	if deadline, timed := c.Context.Deadline(); timed && time.Since(deadline) < c.sending {
		return c.Request.Context().Err()
	}
	return err
}

// MarkRoutine has a write logged as a read is.
func (c *Call) MarkRoutine() { c.routine = true }

// expectProgress gives the client the stall timeout for its next read or write.
func (c *Call) expectProgress(setDeadline func(time.Time) error) {
	if limit := c.service.StallTimeout; limit > 0 {
		_ = setDeadline(time.Now().Add(limit)) // Some writers have no deadlines.
	}
}
