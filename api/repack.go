package api

import (
	"net/http"

	"plat/api/internal/call"
)

func (s *Server) repack(c *call.Call) error {
	if err := s.admitImport(c); err != nil {
		return err
	}
	if err := s.db.Repack(c.Context, c.CollectionName()); err != nil {
		return err
	}
	c.SetStatus(http.StatusNoContent)
	return nil
}
