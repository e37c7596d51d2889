package api

import (
	"net/http"

	"plat/api/internal/call"
	"plat/api/internal/problem"
)

func (s *Server) health(c *call.Call) error {
	return c.Send(call.JSONType, []byte(`{"status":"ok"}`+"\n"))
}

func (s *Server) readiness(c *call.Call) error {
	select {
	case <-s.closing:
		return problem.New(http.StatusServiceUnavailable, "the server is shutting down")
	default:
	}
	if s.db.Failure() != nil {
		return problem.New(http.StatusServiceUnavailable,
			"the disk has failed a write; see the log, and restart the server")
	}
	if status := s.db.Cluster(); status != nil {
		return sendNodeReadiness(c, status)
	}
	return s.health(c)
}

func (s *Server) sendMetrics(c *call.Call) error {
	c.Delegate(s.metrics)
	return nil
}
