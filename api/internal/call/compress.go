package call

import (
	"slices"
	"strings"
	"sync"

	"github.com/klauspost/compress/gzip"

	"plat/api/internal/guard"
)

// compressAbove is the size below which gzip is not worth its header.
const compressAbove = 1024

var gzippers = sync.Pool{New: func() any {
	w, _ := gzip.NewWriterLevel(nil, gzip.BestSpeed) // The level is valid.
	return w
}}

var gzipEncoding = []string{"gzip"}

// MarkGzipped says that the answer's body is compressed.
func (c *Call) MarkGzipped() { c.Writer.Header()["Content-Encoding"] = gzipEncoding }

func isText(contentType string) bool {
	return strings.Contains(contentType, "json") || strings.HasPrefix(contentType, "text/")
}

// worthCompressing is false for a client on loopback, where gzip takes longer than sending.
func (c *Call) worthCompressing() bool { return c.AcceptsGzip() && guard.Remote(c.Request) }

var byEncoding = []string{"Accept-Encoding"}

// VaryByEncoding is for any answer that another client might get compressed.
func (c *Call) VaryByEncoding() {
	header := c.Writer.Header()
	vary := header["Vary"]
	switch {
	case vary == nil:
		header["Vary"] = byEncoding
	case !slices.Contains(vary, byEncoding[0]):
		header["Vary"] = slices.Concat(vary, byEncoding)
	}
}

// AcceptsGzip reads Accept-Encoding, in which gzip's own entry wins over *.
func (c *Call) AcceptsGzip() bool {
	acceptsAny := false
	for _, line := range c.Request.Header["Accept-Encoding"] {
		for item := range strings.SplitSeq(line, ",") {
			coding, wanted := parseCoding(item)
			if strings.EqualFold(coding, "gzip") {
				return wanted
			}
			if coding == "*" {
				acceptsAny = wanted
			}
		}
	}
	return acceptsAny
}

// parseCoding reads an entry such as "gzip;q=0.5". A weight of zero refuses the coding.
func parseCoding(item string) (coding string, wanted bool) {
	coding, parameter, weighted := strings.Cut(item, ";")
	_, weight, _ := strings.Cut(parameter, "=")
	refused := weighted && strings.Trim(weight, "0. ") == ""
	return strings.TrimSpace(coding), !refused
}
