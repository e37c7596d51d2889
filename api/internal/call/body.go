package call

import (
	"bytes"
	"errors"
	"io"
	"net/http"
	"os"
	"time"

	"plat/api/internal/guard"
	"plat/api/internal/problem"
	"plat/internal/fault"
	"plat/internal/jsonscan"
)

const (
	// MaxJSONBody limits the bodies that are read whole: settings, patches and searches.
	MaxJSONBody = 128 << 20
	// heavyBody is the size from which a body counts as an import or, for a search, as a join.
	heavyBody = 1 << 20
	// lingerFor is how long the body of a refused request is read on.
	lingerFor = 2 * time.Second
)

// Body returns the request's body, with the upload limit and errors that say what happened.
func (c *Call) Body() io.Reader { return &body{call: c, limit: c.service.MaxUpload} }

// JSONBody reads a body that must be one JSON object, and returns it without white space.
func (c *Call) JSONBody() ([]byte, error) {
	text, err := io.ReadAll(&body{call: c, limit: min(MaxJSONBody, c.service.MaxUpload)})
	if err != nil {
		return nil, err
	}
	s := jsonscan.Scanner{Text: bytes.TrimPrefix(text, []byte("\ufeff")), Context: c.Context}
	if s.Peek() != '{' {
		s.Unexpected("a JSON object")
	}
	compact := s.AppendValue(make([]byte, 0, len(text)))
	s.End()
	if err := c.Context.Err(); err != nil {
		return nil, err
	}
	if s.Err != nil {
		return nil, fault.Invalid("the body is not valid: %w", s.Err)
	}
	return compact, nil
}

type body struct {
	call        *Call
	read, limit int64
	// err sticks, since a deadline set after the end would cut off the request itself.
	err error
}

func (b *body) Read(into []byte) (n int, err error) {
	if b.err == nil {
		n, b.err = b.readMore(into)
	}
	return n, b.err
}

func (b *body) readMore(into []byte) (int, error) {
	if err := b.admit(); err != nil {
		return 0, err
	}
	c := b.call
	if c.Request.ContentLength != 0 {
		c.expectProgress(c.control.SetReadDeadline)
	}
	n, err := c.Request.Body.Read(into)
	c.bodyEnded = err != nil
	b.read += int64(n)
	switch {
	case b.read > b.limit:
		return 0, b.tooLarge()
	case errors.Is(err, os.ErrDeadlineExceeded):
		return n, problem.New(http.StatusRequestTimeout,
			"the body stalled for %v after %d bytes; nothing was stored", c.service.StallTimeout, b.read)
	case err != nil && err != io.EOF:
		return n, fault.Invalid("the body broke off after %d bytes (%v); nothing was stored", b.read, err)
	}
	return n, err
}

// admit refuses a body past its limit, and takes a heavy one through its gate.
func (b *body) admit() error {
	c := b.call
	size := max(b.read, c.Request.ContentLength)
	switch {
	case size > b.limit:
		return b.tooLarge()
	case size < heavyBody:
		return nil
	case c.needs == guard.Read:
		return c.Enter(c.service.Gates.Joins)
	}
	return c.Enter(c.service.Gates.Imports)
}

func (b *body) tooLarge() error {
	const start = "the body is larger than the limit of %d bytes"
	if b.limit < b.call.service.MaxUpload {
		return fault.New(fault.ErrTooLarge, start+" for a search or a patch; upload it as a collection instead", b.limit)
	}
	return fault.New(fault.ErrTooLarge, start+"; compress or split it, or raise --max-upload", b.limit)
}

// linger sends a refusal and then discards the body for a moment. Closing on
// unread bytes resets the connection, and the sender may then never see why.
func (c *Call) linger() {
	if c.Request.ContentLength == 0 || c.bodyEnded {
		return
	}
	if err := c.control.Flush(); err != nil {
		return
	}
	if err := c.control.SetReadDeadline(time.Now().Add(lingerFor)); err != nil {
		return
	}
	_, _ = io.Copy(io.Discard, c.Request.Body)
}
