package api

import (
	"bytes"
	"errors"
	"io"
	"net/http"
	"os"
	"time"

	"plat/internal/fault"
	"plat/internal/jsonscan"
)

const (
	// maxJSONBody limits the bodies that are read whole: settings, patches and searches.
	maxJSONBody = 128 << 20
	// heavyBody is the size from which a body counts as an import or, for a search, as a join.
	heavyBody = 1 << 20
)

// body is a request's body, with limits and errors that say what happened.
type body struct {
	call        *call
	read, limit int64
	// err sticks, since a deadline set after the end would cut off the request itself.
	err error
}

func (c *call) body(limit int64) io.Reader {
	return &body{call: c, limit: min(limit, c.server.options.MaxUpload)}
}

func (b *body) Read(into []byte) (n int, err error) {
	if b.err == nil {
		b.err = b.admit()
	}
	if b.err != nil {
		return 0, b.err
	}
	c := b.call
	if c.Request.ContentLength != 0 {
		c.expectProgress(c.control.SetReadDeadline)
	}
	n, b.err = c.Request.Body.Read(into)
	c.bodyEnded = b.err != nil
	switch b.read += int64(n); {
	case b.read > b.limit:
		n, b.err = 0, b.admit()
	case errors.Is(b.err, os.ErrDeadlineExceeded):
		b.err = statusError(http.StatusRequestTimeout, "the body stalled for %v after %d bytes; nothing was stored", c.server.options.StallTimeout, b.read)
	case b.err != nil && b.err != io.EOF:
		b.err = fault.Invalid("the body broke off after %d bytes (%v); nothing was stored", b.read, b.err)
	}
	return n, b.err
}

// admit refuses a body past its limit, and takes a heavy one through its gate.
func (b *body) admit() error {
	c := b.call
	switch size := max(b.read, c.Request.ContentLength); {
	case size > b.limit && b.limit < c.server.options.MaxUpload:
		return fault.New(fault.ErrTooLarge, "the body is larger than the limit of %d bytes for a search or a patch; upload it as a collection instead", b.limit)
	case size > b.limit:
		return fault.New(fault.ErrTooLarge, "the body is larger than the limit of %d bytes; compress or split it, or raise --max-upload", b.limit)
	case size < heavyBody:
		return nil
	case c.needs == read:
		return c.enter(c.server.gates.joins)
	}
	return c.enter(c.server.gates.imports)
}

// linger sends a refusal and then discards the body for a moment. Closing on
// unread bytes resets the connection, and the sender may then never see why.
func (c *call) linger() {
	if c.Request.ContentLength != 0 && !c.bodyEnded && c.control.Flush() == nil && c.control.SetReadDeadline(time.Now().Add(2*time.Second)) == nil {
		_, _ = io.Copy(io.Discard, c.Request.Body)
	}
}

// compactBody reads a body that must be one JSON object, and returns it without white space.
func (c *call) compactBody() ([]byte, error) {
	text, err := io.ReadAll(c.body(maxJSONBody))
	if err != nil {
		return nil, err
	}
	s := jsonscan.Scanner{Text: bytes.TrimPrefix(text, []byte("\ufeff"))}
	if s.Peek() != '{' {
		s.Unexpected("a JSON object")
	}
	compact := s.AppendValue(make([]byte, 0, len(text)))
	if s.End(); s.Err != nil {
		return nil, fault.Invalid("the body is not valid: %w", s.Err)
	}
	return compact, nil
}
