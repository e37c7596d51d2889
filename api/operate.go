package api

import (
	"net/http"
)

func (s *Server) health(c *call) error {
	return c.send(jsonType, []byte(`{"status":"ok"}`+"\n"))
}

func (s *Server) readiness(c *call) error {
	select {
	case <-s.closing:
		return statusError(http.StatusServiceUnavailable, "the server is shutting down")
	default:
	}
	if s.db.Failure() != nil {
		return statusError(http.StatusServiceUnavailable, "the disk has failed a write; see the log, and restart the server")
	}
	return s.health(c)
}

func (s *Server) backup(c *call) error {
	c.attach("plat.backup")
	c.Header("Cache-Control", "no-store")
	r := c.reply(http.StatusOK, "application/octet-stream")
	if err := c.read().Backup(c.ctx, r); err != nil {
		return err
	}
	return r.finish()
}

func (s *Server) check(c *call) error {
	type report struct {
		ID       string   `json:"id"`
		Count    int      `json:"count"`
		Problems []string `json:"problems"`
	}
	reports, inFiles := []report{}, []string{}
	if err := s.db.CheckFiles(); err != nil {
		inFiles = append(inFiles, err.Error())
	}
	sound := len(inFiles) == 0
	for _, name := range c.read().Names() {
		r := report{ID: name, Problems: []string{}}
		if collection, err := c.read().Collection(name); err != nil {
			r.Problems = append(r.Problems, err.Error())
		} else if problems, err := collection.Check(c.ctx); err != nil {
			return err
		} else {
			r.Count, r.Problems = collection.Info().Count, append(r.Problems, problems...)
		}
		reports, sound = append(reports, r), sound && len(r.Problems) == 0
	}
	c.Header("Cache-Control", "no-store")
	return c.sendJSON(http.StatusOK, jsonType, object{"ok": sound, "problems": inFiles, "collections": reports})
}
