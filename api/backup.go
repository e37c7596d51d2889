package api

import (
	"net/http"

	"plat/api/internal/call"
)

const backupType = "application/octet-stream"

func (s *Server) backup(c *call.Call) error {
	c.Attach("plat.backup")
	c.SetHeader("Cache-Control", "no-store")
	if c.IsHead() {
		return headOfBackup(c)
	}
	r := c.Reply(http.StatusOK, backupType)
	if err := c.Snapshot().Backup(c.Context, r); err != nil {
		return err
	}
	return r.Finish()
}

// headOfBackup fails, as a backup does, if a collection cannot be opened.
func headOfBackup(c *call.Call) error {
	for _, name := range c.Snapshot().Names() {
		if _, err := c.Snapshot().Collection(name); err != nil {
			return err
		}
	}
	return c.SendHead(backupType)
}
