package api

import (
	"bytes"
	"encoding/json"
	"io"

	"plat/internal/fault"
	"plat/internal/jsonscan"
)

// maxJSONBody limits the bodies that are read whole: settings, patches and searches.
const maxJSONBody = 128 << 20

// body is a request's body, with a limit and errors that say what happened.
type body struct {
	call        *call
	left, limit int64
}

func (c *call) body(limit int64) io.Reader {
	limit = min(limit, c.server.options.MaxUpload)
	return &body{c, limit, limit}
}

func (b *body) Read(into []byte) (n int, err error) {
	if b.call.Request.ContentLength <= b.limit {
		n, err = b.call.Request.Body.Read(into)
	}
	switch b.left -= int64(n); {
	case b.left < 0 || b.call.Request.ContentLength > b.limit:
		return 0, fault.New(fault.ErrTooLarge, "the body is larger than the limit of %d bytes; compress or split it, or raise max-upload", b.limit)
	case err != nil && err != io.EOF:
		return n, fault.Invalid("the body broke off after %d bytes (%v); nothing was stored", b.limit-b.left, err)
	}
	return n, err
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

// decodeBody fills a struct from a JSON body; members names what it may hold.
func (c *call) decodeBody(into any, members string) error {
	text, err := c.compactBody()
	if err != nil {
		return err
	}
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(into); err != nil {
		return fault.Invalid("the body does not fit (%v); it may have %s", err, members)
	}
	return nil
}
