package call

import (
	"encoding/json"
	"io"
	"mime"
	"net/http"

	"plat/api/internal/problem"
	"plat/internal/serving/gather"
)

const (
	// JSONType is the media type of plain JSON.
	JSONType    = "application/json"
	problemType = "application/problem+json"

	// gatherAbove is the size up to which net/http sends a body with its header anyway.
	gatherAbove = 3 << 10
	// maxPiece is the most that a client must take within one stall timeout.
	maxPiece = 2 * flushAbove
)

// SetStatus sets the status of an answer. It can be changed until a body is written.
func (c *Call) SetStatus(status int) { c.Writer.WriteHeader(status) }

// SetHeader sets a header of the answer.
func (c *Call) SetHeader(name, value string) { c.Writer.Header().Set(name, value) }

// setCanonical is SetHeader for a name in its canonical form. The few that every answer sets allocate nothing.
func (c *Call) setCanonical(name, value string) {
	if c.headersSet == len(c.headerRoom) {
		c.SetHeader(name, value)
		return
	}
	c.headerRoom[c.headersSet] = value
	c.headersSet++
	c.Writer.Header()[name] = c.headerRoom[c.headersSet-1 : c.headersSet : c.headersSet]
}

// Attach offers the answer as a file to save.
func (c *Call) Attach(filename string) {
	c.SetHeader("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": filename}))
}

// Send answers 200 with a whole body.
func (c *Call) Send(contentType string, body []byte) error {
	r := c.Reply(http.StatusOK, contentType)
	r.Bytes(body)
	return r.Finish()
}

// SendJSON answers 200 with plain JSON.
func (c *Call) SendJSON(value any) error { return c.SendJSONAs(http.StatusOK, JSONType, value) }

// SendJSONAs answers with JSON, under any status and media type.
func (c *Call) SendJSONAs(status int, contentType string, value any) error {
	r := c.Reply(status, contentType)
	encoder := json.NewEncoder(r)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(value); err != nil {
		return err
	}
	return r.Finish()
}

// Delegate lets another handler answer, within the stall timeout.
func (c *Call) Delegate(handler http.Handler) {
	c.expectProgress(c.control.SetWriteDeadline)
	handler.ServeHTTP(c.Writer, c.Request)
}

// SendRaw writes bytes as they are, for a handler that sets its own headers.
func (c *Call) SendRaw(data []byte) error { return c.write(c.Writer, data) }

// write sends part of the body to the response, or to a writer that leads there.
func (c *Call) write(to io.Writer, data []byte) error {
	var err error
	conn := gather.From(c.Request.Context())
	if conn != nil && len(data) > gatherAbove {
		err = conn.Gather(func() error {
			defer c.Writer.Flush()
			return c.writeInPieces(to, data)
		})
	} else {
		err = c.writeInPieces(to, data)
	}
	if err != nil {
		return problem.New(problem.StatusClientLeft, "the client has gone or stalled: %v", err)
	}
	return nil
}

// writeInPieces keeps a slow client with a large answer from being taken for a stalled one.
// It writes once even if data is empty, since that sends the header.
func (c *Call) writeInPieces(to io.Writer, data []byte) error {
	for {
		c.expectProgress(c.control.SetWriteDeadline)
		n, err := to.Write(data[:min(len(data), maxPiece)])
		if err != nil {
			return err
		}
		data = data[n:]
		if len(data) == 0 {
			return nil
		}
	}
}
