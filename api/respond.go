package api

import (
	"encoding/json"
	"io"
	"net/http"
	"strconv"
	"sync"

	"github.com/klauspost/compress/gzip"

	"plat/internal/serving/gather"
)

const (
	jsonType    = "application/json"
	geoJSONType = "application/geo+json"

	// flushAbove is how much of an answer is held back. Up to here, a failure still gets a proper error.
	flushAbove = 256 << 10
	// gatherAbove is the size up to which net/http sends a body with its header anyway.
	gatherAbove = 3 << 10
)

// reply is an answer being written. Append to out, call flushIfFull now and then, and end with finish.
type reply struct {
	out []byte

	call        *call
	status      int
	contentType string
	// sink is nil until the header has gone.
	sink io.Writer
	gzip *gzip.Writer
}

var replies = sync.Pool{New: func() any { return new(reply) }}

func (c *call) reply(status int, contentType string) *reply {
	r := replies.Get().(*reply)
	*r = reply{out: r.out[:0], call: c, status: status, contentType: contentType}
	return r
}

// Write lets encoders that want an io.Writer fill the reply.
func (r *reply) Write(data []byte) (int, error) {
	r.out = append(r.out, data...)
	return len(data), r.flushIfFull()
}

func (r *reply) text(s string) { r.out = append(r.out, s...) }
func (r *reply) integer(n int) { r.out = strconv.AppendInt(r.out, int64(n), 10) }

// comma separates the elements of an array: it writes one unless the array has only begun.
func (r *reply) comma(position int) {
	if position > 0 {
		r.out = append(r.out, ',')
	}
}

// reopen takes the closing brace off the object just written, so that members can follow.
func (r *reply) reopen() { r.out[len(r.out)-1] = ',' }

func (r *reply) flushIfFull() error {
	if len(r.out) < flushAbove {
		return nil
	}
	return r.flush(false)
}

func (r *reply) flush(last bool) error {
	if r.sink == nil {
		w := r.call.Writer
		header := w.Header()
		header["Content-Type"], r.sink = []string{r.contentType}, w
		if len(r.out) > compressAbove && r.call.worthCompressing(r.contentType) {
			header["Content-Encoding"], header["Vary"] = gzipEncoding, append(header["Vary"], "Accept-Encoding")
			r.gzip = gzippers.Get().(*gzip.Writer)
			r.gzip.Reset(w)
			r.sink = r.gzip
		} else if last {
			header["Content-Length"] = []string{strconv.Itoa(len(r.out))}
		}
		w.WriteHeader(r.status)
	}
	err := r.call.write(r.sink, r.out)
	r.out = r.out[:0]
	return err
}

// write sends part of the body to the response, or to a writer that leads there.
func (c *call) write(to io.Writer, data []byte) (err error) {
	if conn := gather.From(c.Request.Context()); conn != nil && len(data) > gatherAbove {
		err = conn.Gather(func() error {
			defer c.Writer.Flush()
			return c.writeInPieces(to, data)
		})
	} else {
		err = c.writeInPieces(to, data)
	}
	if err != nil {
		return statusError(statusClientLeft, "the client has gone or stalled: %v", err)
	}
	return nil
}

// writeInPieces keeps a slow client with a large answer from being taken for a stalled one.
func (c *call) writeInPieces(to io.Writer, data []byte) error {
	for {
		c.expectProgress(c.control.SetWriteDeadline)
		n, err := to.Write(data[:min(len(data), 2*flushAbove)])
		if data = data[n:]; len(data) == 0 || err != nil {
			return err
		}
	}
}

func (r *reply) finish() error {
	err := r.flush(true)
	if r.gzip != nil && err == nil {
		err = r.gzip.Close()
		gzippers.Put(r.gzip)
	}
	if cap(r.out) <= 2*flushAbove {
		*r = reply{out: r.out}
		replies.Put(r)
	}
	return err
}

func (c *call) send(contentType string, body []byte) error {
	r := c.reply(http.StatusOK, contentType)
	r.out = append(r.out, body...)
	return r.finish()
}

// object is a JSON object that needs no type of its own.
type object = map[string]any

func (c *call) sendJSON(status int, contentType string, value any) error {
	r := c.reply(status, contentType)
	encoder := json.NewEncoder(r)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(value); err != nil {
		return err
	}
	return r.finish()
}
