package api

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"net/http"
	"net/url"
	"runtime/debug"
	"strings"
	"time"

	"github.com/gin-gonic/gin"

	"plat/features"
)

// call is one request while it is being answered.
type call struct {
	*gin.Context
	server   *Server
	ctx      context.Context
	control  *http.ResponseController
	needs    access
	query    params
	snapshot *features.Snapshot
	// held lists the gates at which the request has a slot.
	held []*gate
	// edited is set once one feature has been written, which is too common to log by default.
	edited bool
	// bodyEnded is set once nothing is left of the request's body to read.
	bodyEnded bool
	// err is why the request failed.
	err error
}

var noSniffing = []string{"nosniff"}

// handler wraps a route in what every request goes through.
func (s *Server) handler(r route) gin.HandlerFunc {
	accepted, formats, needs := strings.Fields(r.params), append(strings.Fields(r.formats), "json"), r.access()
	record := s.metrics.recorder(r.method, routeLabel(r.path))
	return func(g *gin.Context) {
		c, started := &call{Context: g, server: s, needs: needs, ctx: g.Request.Context(), control: http.NewResponseController(g.Writer)}, time.Now()
		defer func() {
			if cause := recover(); cause != nil {
				s.options.Logger.Error("panic", "cause", cause, "stack", string(debug.Stack()))
				c.err = fmt.Errorf("an internal error, which the server has logged: %.200v", cause)
			}
			c.release()
			status, whole := c.conclude()
			took := time.Since(started)
			record(status, took)
			if c.log(status, took); !whole {
				panic(http.ErrAbortHandler) // So that the client cannot take a part for the whole.
			}
		}()
		c.err = c.answer(r.handle, accepted, formats)
	}
}

func (c *call) answer(handle func(*call) error, accepted, formats []string) error {
	c.Writer.Header()["X-Content-Type-Options"] = noSniffing
	if c.needs != operate || c.server.guard.write != nil {
		c.shareAcrossOrigins()
	}
	if c.Request.ContentLength != 0 {
		// Also for a body that is refused, which net/http reads on.
		c.expectProgress(c.control.SetReadDeadline)
	}
	malformed := c.query.parse(c.Request.URL.RawQuery, accepted, formats)
	if err := cmp.Or(c.authorize(), malformed); err != nil {
		return err
	}
	return handle(c)
}

func (c *call) release() {
	if c.snapshot != nil {
		c.snapshot.Close()
	}
	for _, g := range c.held {
		g.leave()
	}
}

// expectProgress gives the client the stall timeout for its next read or write.
func (c *call) expectProgress(setDeadline func(time.Time) error) {
	if limit := c.server.options.StallTimeout; limit > 0 {
		_ = setDeadline(time.Now().Add(limit)) // Some writers have no deadlines.
	}
}

// log leaves out the query string, which may hold a token.
func (c *call) log(status int, took time.Duration) {
	level, logger := slog.LevelDebug, c.server.options.Logger
	if status == http.StatusInternalServerError || status == http.StatusInsufficientStorage {
		level = slog.LevelError
	} else if c.needs > read && !c.edited || status == http.StatusUnauthorized || status == http.StatusForbidden || status == http.StatusGatewayTimeout {
		level = slog.LevelInfo
	}
	if !logger.Enabled(c.ctx, level) {
		return
	}
	attrs := []slog.Attr{
		slog.String("method", c.Request.Method), slog.String("path", c.Request.URL.Path), slog.Int("status", status),
		slog.Int("bytes", max(c.Writer.Size(), 0)), slog.Float64("seconds", float64(took.Microseconds())/1e6), slog.String("client", c.client()),
	}
	if c.err != nil {
		attrs = append(attrs, slog.String("error", c.err.Error()))
	}
	logger.LogAttrs(c.ctx, level, "request", attrs...)
}

// segment returns a part of the path, unescaped.
func (c *call) segment(name string) string {
	escaped := c.Param(name)
	if text, err := url.PathUnescape(escaped); err == nil {
		return text
	}
	return escaped
}

// read returns the one snapshot that the whole request sees.
func (c *call) read() *features.Snapshot {
	if c.snapshot == nil {
		c.snapshot = c.server.db.Snapshot()
	}
	return c.snapshot
}

// collection returns the collection in the path.
func (c *call) collection() (*features.Collection, error) {
	return c.read().Collection(c.segment("collection"))
}
