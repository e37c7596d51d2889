package api

import (
	"net/netip"
	"strings"
	"sync"

	"github.com/klauspost/compress/gzip"
)

// compressAbove is the size below which gzip is not worth its header.
const compressAbove = 1024

var gzippers = sync.Pool{New: func() any {
	w, _ := gzip.NewWriterLevel(nil, gzip.BestSpeed) // The level is valid.
	return w
}}

var gzipEncoding = []string{"gzip"}

// worthCompressing is false for a client on loopback, where gzip takes longer than sending.
func (c *call) worthCompressing(contentType string) bool {
	if !strings.Contains(contentType, "json") && !strings.HasPrefix(contentType, "text/") || !c.acceptsGzip() {
		return false
	}
	peer, err := netip.ParseAddrPort(c.Request.RemoteAddr)
	return err == nil && !peer.Addr().IsLoopback() || c.relayed()
}

func (c *call) acceptsGzip() bool {
	accepted := false
	for _, line := range c.Request.Header["Accept-Encoding"] {
		for item := range strings.SplitSeq(line, ",") {
			coding, weight, weighted := strings.Cut(item, ";")
			_, weight, _ = strings.Cut(weight, "=")
			wanted := !weighted || strings.Trim(weight, "0. ") != ""
			if coding = strings.TrimSpace(coding); strings.EqualFold(coding, "gzip") {
				return wanted
			} else if coding == "*" {
				accepted = wanted
			}
		}
	}
	return accepted
}
