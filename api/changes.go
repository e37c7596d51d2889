package api

import (
	"encoding/json"
	"fmt"
	"strconv"
	"time"

	"plat/api/internal/call"
	"plat/internal/fault"
)

// heartbeat keeps proxies from closing a quiet stream.
const heartbeat = 15 * time.Second

// changes streams server-sent events until the client or the server leaves.
func (s *Server) changes(c *call.Call) error {
	sent, err := s.resumePoint(c)
	if err != nil {
		return err
	}
	c.SetHeader("Content-Type", "text/event-stream")
	c.SetHeader("X-Accel-Buffering", "no") // Or nginx holds events back.
	if c.IsHead() {
		return nil
	}

	ticks := time.NewTicker(heartbeat)
	defer ticks.Stop()
	// With no data this is no event, but a reader that drops before its first one can resume from the id.
	out := fmt.Appendf(nil, ": connected\nid: %d\n\n", sent)
	for {
		changes, wake := s.feed.After(sent)
		for _, change := range changes {
			text, _ := json.Marshal(change) // Its numbers are finite.
			out = fmt.Appendf(out, "id: %d\ndata: %s\n\n", change.Sequence, text)
			sent = change.Sequence
		}
		if len(out) > 0 {
			if err := c.SendRaw(out); err != nil {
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
		case <-c.Context.Done():
			return nil
		case <-s.closing:
			return nil
		}
	}
}

// resumePoint returns the last change that the client needs no event for.
func (s *Server) resumePoint(c *call.Call) (uint64, error) {
	last := c.Request.Header.Get("Last-Event-ID")
	if last == "" {
		return s.feed.Latest(), nil
	}
	sequence, err := strconv.ParseUint(last, 10, 64)
	if err != nil {
		return 0, fault.Invalid("Last-Event-ID is %.40q; it must be the id of an event", last)
	}
	return sequence, nil
}
