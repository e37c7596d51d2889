package call

import (
	"io"
	"strconv"
	"sync"
	"time"

	"github.com/klauspost/compress/gzip"
)

const (
	// flushAbove is how much of an answer is held back. Up to here, a failure still gets a proper error.
	flushAbove = 256 << 10
	// maxPooled is the largest buffer that is kept for another reply.
	maxPooled = 2 * flushAbove
)

// Reply is an answer being written. Append to Out, call FlushIfFull now and then, and end with Finish.
type Reply struct {
	// Out is what has not been sent yet.
	Out []byte

	call        *Call
	status      int
	contentType string
	// sink is nil until the header has gone.
	sink io.Writer
	gzip *gzip.Writer
}

var replies = sync.Pool{New: func() any { return new(Reply) }}

// Reply starts an answer. Nothing is sent yet, so the handler may still set headers or fail.
func (c *Call) Reply(status int, contentType string) *Reply {
	r := replies.Get().(*Reply)
	*r = Reply{Out: r.Out[:0], call: c, status: status, contentType: contentType}
	return r
}

// Write lets encoders that want an io.Writer fill the reply.
func (r *Reply) Write(data []byte) (int, error) {
	r.Bytes(data)
	return len(data), r.FlushIfFull()
}

// Bytes appends to Out.
func (r *Reply) Bytes(data []byte) { r.Out = append(r.Out, data...) }

// Text appends to Out, with no escaping.
func (r *Reply) Text(s string) { r.Out = append(r.Out, s...) }

// Integer appends a number to Out.
func (r *Reply) Integer(n int) { r.Out = strconv.AppendInt(r.Out, int64(n), 10) }

// FlushIfFull sends Out if it has grown large, unless the call has been interrupted.
func (r *Reply) FlushIfFull() error {
	if len(r.Out) < flushAbove {
		return nil
	}
	if err := r.call.Interrupted(); err != nil {
		return err
	}
	return r.flush(false)
}

// Pause is FlushIfFull for an encoder that has taken Out, and returns the buffer to go on with.
func (r *Reply) Pause(text []byte) ([]byte, error) {
	r.Out = text
	err := r.FlushIfFull()
	return r.Out, err
}

func (r *Reply) flush(last bool) error {
	if r.sink == nil {
		r.sendHeader(last)
	}
	if last {
		return r.call.write(r.sink, r.Out)
	}
	started := time.Now()
	err := r.call.write(r.sink, r.Out)
	r.call.sending += time.Since(started)
	r.Out = r.Out[:0]
	return err
}

// sendHeader also chooses the sink. whole says that Out is all of the body.
func (r *Reply) sendHeader(whole bool) {
	w := r.call.Writer
	r.sink = w
	header := w.Header()
	r.call.setCanonical("Content-Type", r.contentType)
	compressible := isText(r.contentType)
	if compressible {
		r.call.VaryByEncoding()
	}
	switch {
	case compressible && len(r.Out) > compressAbove && r.call.worthCompressing():
		r.call.MarkGzipped()
		tagAsGzipped(header)
		r.gzip = gzippers.Get().(*gzip.Writer)
		r.gzip.Reset(w)
		r.sink = r.gzip
	case whole:
		r.call.setCanonical("Content-Length", strconv.Itoa(len(r.Out)))
	}
	w.WriteHeader(r.status)
}

// Finish sends the rest. The reply must not be used afterwards.
func (r *Reply) Finish() error {
	err := r.flush(true)
	if r.gzip != nil && err == nil {
		err = r.gzip.Close()
		gzippers.Put(r.gzip)
	}
	if cap(r.Out) <= maxPooled {
		*r = Reply{Out: r.Out}
		replies.Put(r)
	}
	return err
}
