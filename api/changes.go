package api

import (
	"encoding/json"
	"fmt"
	"net/http"
	"strconv"
	"time"

	"plat/internal/fault"
)

// heartbeat keeps proxies from closing a quiet stream.
const heartbeat = 15 * time.Second

// changes streams server-sent events until the client or the server leaves.
func (s *Server) changes(c *call) (err error) {
	sent := s.feed.latest()
	if last := c.GetHeader("Last-Event-ID"); last != "" {
		if sent, err = strconv.ParseUint(last, 10, 64); err != nil {
			return fault.Invalid("Last-Event-ID is %.40q; it must be the id of an event", last)
		}
	}
	c.Header("Content-Type", "text/event-stream")
	c.Header("Cache-Control", "no-cache")
	c.Header("X-Accel-Buffering", "no") // Or nginx holds events back.
	if c.Request.Method == http.MethodHead {
		return nil
	}
	ticks := time.NewTicker(heartbeat)
	defer ticks.Stop()
	for out := []byte(": connected\n\n"); ; {
		list, wake := s.feed.after(sent)
		for _, each := range list {
			text, _ := json.Marshal(each) // Its numbers are finite.
			out, sent = fmt.Appendf(out, "id: %d\ndata: %s\n\n", each.Sequence, text), each.Sequence
		}
		if len(out) > 0 {
			if err := c.write(c.Writer, out); err != nil {
				return err
			}
			c.Writer.Flush()
			out = out[:0]
			continue
		}
		select {
		case <-wake:
		case <-ticks.C:
			out = append(out, ": still here\n\n"...)
		case <-c.ctx.Done():
			return nil
		case <-s.closing:
			return nil
		}
	}
}
