package api

import (
	"context"
	"fmt"
	"net/http"
	"net/url"
	"runtime/debug"
	"strings"

	"github.com/gin-gonic/gin"

	"plat/features"
)

// call is one request while it is being answered.
type call struct {
	*gin.Context
	server   *Server
	ctx      context.Context
	query    params
	snapshot *features.Snapshot
}

// handler wraps a route in what every request goes through.
func (s *Server) handler(r route) gin.HandlerFunc {
	accepted, formats := strings.Fields(r.params), append(strings.Fields(r.formats), "json")
	return func(g *gin.Context) {
		c := &call{Context: g, server: s, ctx: g.Request.Context()}
		defer c.finish()
		c.Header("Access-Control-Allow-Origin", "*")
		err := c.query.parse(g.Request.URL.RawQuery, accepted, formats)
		if err == nil {
			err = r.handle(c)
		}
		if err != nil {
			c.fail(err)
		}
	}
}

func (c *call) finish() {
	if c.snapshot != nil {
		c.snapshot.Close()
	}
	if cause := recover(); cause == http.ErrAbortHandler { //nolint:errorlint // It is net/http's own test.
		panic(cause)
	} else if cause != nil {
		c.server.options.Logger.Error("panic", "cause", cause, "stack", string(debug.Stack()))
		c.fail(fmt.Errorf("an internal error, which the server has logged: %.200v", cause))
	}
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
