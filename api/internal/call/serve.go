package call

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"runtime/debug"
	"sync/atomic"
	"time"

	"github.com/gin-gonic/gin"

	"plat/api/internal/guard"
	"plat/api/internal/problem"
	"plat/features"
)

// Service is what all the calls of one server share. Its limits are those of api.Options.
type Service struct {
	DB     *features.DB
	Guard  *guard.Guard
	Gates  guard.Gates
	Logger *slog.Logger

	MaxUpload                  int64
	QueryTimeout, StallTimeout time.Duration

	lastSequence atomic.Pointer[sequenceText]
}

// Handler answers a call. It returns an error rather than writing one.
type Handler func(*Call) error

// Endpoint is a handler with what must be known before and after it runs.
type Endpoint struct {
	Handle Handler
	Needs  guard.Access
	Takes  Accepted
	// Record hears how each request ended.
	Record func(status int, took time.Duration)
}

// Handler wraps an endpoint in what every request goes through.
func (s *Service) Handler(e Endpoint) gin.HandlerFunc {
	return func(g *gin.Context) {
		started := time.Now()
		c := &Call{
			Request:  g.Request,
			Writer:   g.Writer,
			Context:  g.Request.Context(),
			service:  s,
			needs:    e.Needs,
			segments: g.Params,
			control:  http.NewResponseController(g.Writer),
		}
		err := c.run(&e)
		c.release()

		status := c.Writer.Status()
		brokeOff := err != nil && c.Writer.Written()
		if err != nil {
			status = c.answerError(err)
		}
		took := time.Since(started)
		e.Record(status, took)
		c.log(status, took, err)
		if brokeOff {
			panic(http.ErrAbortHandler) // So that the client cannot take a part for the whole.
		}
	}
}

// Shared header values, which an answer then need not allocate.
var (
	noSniffing = []string{"nosniff"}
	revalidate = []string{"no-cache"}
)

// run checks access and parameters, and then calls the handler. A panic becomes an error.
func (c *Call) run(e *Endpoint) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			c.service.Logger.Error("panic", "cause", cause, "stack", string(debug.Stack()))
			err = fmt.Errorf("an internal error, which the server has logged: %.200v", cause)
		}
	}()

	header := c.Writer.Header()
	header["X-Content-Type-Options"] = noSniffing
	c.startSequence()
	if c.Request.Method == http.MethodGet || c.IsHead() {
		header["Cache-Control"] = revalidate // Any write may change any answer, even a 404.
	}
	c.service.Guard.ShareAcrossOrigins(header, c.Request, c.needs)
	if c.Request.ContentLength != 0 {
		// Also for a body that is refused, which net/http reads on.
		c.expectProgress(c.control.SetReadDeadline)
	}

	// The query may hold the token, so it is parsed first. Only a caller with access hears what is wrong with it.
	malformed := c.Query.parse(c.Request.URL.RawQuery, e.Takes)
	if err := c.service.Guard.Authorize(header, c.Request, c.needs, c.Query.Text(guard.TokenParam)); err != nil {
		return err
	}
	if malformed != nil {
		return malformed
	}
	if e.Takes.Reads {
		if err := c.CatchUp(); err != nil {
			return err
		}
	}
	return e.Handle(c)
}

// answerError returns the error's status, and sends it unless part of another answer has gone already.
func (c *Call) answerError(err error) (status int) {
	document := problem.Describe(err)
	if c.Writer.Written() {
		return document.Status
	}
	header := c.Writer.Header()
	for _, name := range [...]string{"ETag", "Link", "Content-Encoding", "Content-Disposition", "Content-Crs"} {
		header.Del(name)
	}
	if c.needs == guard.Write {
		c.reflect(c.service.DB.Sequence()) // A refusal may rest on changes since the request came.
	}
	switch {
	case document.Status == http.StatusServiceUnavailable:
		header.Set("Retry-After", "2")
	case document.Status == http.StatusGatewayTimeout && errors.Is(err, context.DeadlineExceeded):
		document.Detail = fmt.Sprintf("the query ran past its limit of %v; narrow it, or raise --query-timeout",
			c.service.QueryTimeout)
	}
	sent := c.SendJSONAs(document.Status, problemType, document) == nil
	if sent && document.Status != http.StatusRequestTimeout {
		c.linger()
	}
	return document.Status
}

// Behind makes a handler pass a gate first. A HEAD goes by, so the handler must do no heavy work for one.
func Behind(gate *guard.Gate, handle Handler) Handler {
	return func(c *Call) error {
		if c.IsHead() {
			return handle(c)
		}
		if err := c.Enter(gate); err != nil {
			return err
		}
		return handle(c)
	}
}

// Timed gives a handler the query timeout.
func Timed(handle Handler) Handler {
	return func(c *Call) error {
		ctx, release := guard.WithTimeout(c.Context, c.service.QueryTimeout)
		defer release()
		c.Context = ctx
		return handle(c)
	}
}
