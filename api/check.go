package api

import (
	"errors"

	"plat/api/internal/call"
	"plat/internal/fault"
)

// checkReport is what a check found in one collection.
type checkReport struct {
	ID       string   `json:"id"`
	Count    int      `json:"count"`
	Problems []string `json:"problems"`
}

func (s *Server) check(c *call.Call) error {
	c.SetHeader("Cache-Control", "no-store")
	if c.IsHead() {
		return c.SendHead(call.JSONType)
	}
	inFiles := []string{}
	err := s.db.CheckFiles()
	if errors.Is(err, fault.ErrUnavailable) {
		return err
	}
	if err != nil {
		inFiles = append(inFiles, err.Error())
	}
	sound := len(inFiles) == 0

	reports := []checkReport{}
	for _, name := range c.Snapshot().Names() {
		report, err := checkCollection(c, name)
		if err != nil {
			return err
		}
		reports = append(reports, report)
		if len(report.Problems) > 0 {
			sound = false
		}
	}
	return c.SendJSON(object{"ok": sound, "problems": inFiles, "collections": reports})
}

// checkCollection returns an error only if the check could not finish. Damage goes in the report.
func checkCollection(c *call.Call, name string) (checkReport, error) {
	collection, err := c.Snapshot().Collection(name)
	if err != nil {
		return checkReport{ID: name, Problems: []string{err.Error()}}, nil //nolint:nilerr // It is in the report.
	}
	problems, err := collection.Check(c.Context)
	if err != nil {
		return checkReport{}, err
	}
	return checkReport{ID: name, Count: collection.Info().Count, Problems: append([]string{}, problems...)}, nil
}
