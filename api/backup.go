package api

import (
	"net/http"

	"plat/api/internal/call"
)

func (s *Server) backup(c *call.Call) error {
	c.Attach("plat.backup")
	c.SetHeader("Cache-Control", "no-store")
	r := c.Reply(http.StatusOK, "application/octet-stream")
	if err := c.Snapshot().Backup(c.Context, r); err != nil {
		return err
	}
	return r.Finish()
}
