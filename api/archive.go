package api

import (
	"context"
	"errors"
	"net/http"
	"os"

	"plat/api/internal/call"
	"plat/features"
	"plat/internal/pipeline"
	"plat/internal/store/disk"
	"plat/internal/store/page"
	"plat/tiles"
)

const (
	pmtilesType = "application/vnd.pmtiles"
	// copyMemory is the budget of a database that is made to be drawn.
	copyMemory = 16 << 20
)

// readMaxZoom returns nil if there is none.
func readMaxZoom(p *call.Params) (*int, error) {
	if !p.Has("max-zoom") {
		return nil, nil
	}
	if p.Format() != "pmtiles" {
		p.Fail("max-zoom is for an export of pmtiles")
	}
	zoom := p.IntegerUpTo("max-zoom", 0, tiles.MaxZoom, 0)
	return &zoom, p.Err()
}

// sendArchive answers with tiles, as PMTiles.
func (s *Server) sendArchive(c *call.Call, f file) error {
	maxZoom, err := readMaxZoom(&c.Query)
	if err != nil {
		return err
	}
	c.Attach(f.name + ".pmtiles")
	if c.IsHead() {
		return c.SendHead(pmtilesType)
	}
	r := c.Reply(http.StatusOK, pmtilesType)
	draw := func(snapshot *features.Snapshot) error {
		layers := tiles.Layers{Collections: []string{f.name}}
		options := tiles.ArchiveOptions{MaxZoom: maxZoom, ScratchDir: s.options.ScratchDir}
		return tiles.WritePMTiles(c.Context, r, snapshot, layers, options)
	}
	if f.whole {
		err = draw(c.Snapshot())
	} else {
		err = s.withCopy(c, f, draw)
	}
	if err != nil {
		return err
	}
	return r.Finish()
}

// withCopy makes a collection of features that are none, since tiles are drawn from one.
// Its database is deleted once use returns.
func (s *Server) withCopy(c *call.Call, f file, use func(*features.Snapshot) error) error {
	if err := c.Enter(s.gates.Copies); err != nil {
		return err
	}
	dir, err := disk.NewScratchFolder(s.options.ScratchDir)
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	db, err := features.Open(dir, features.Options{Memory: copyMemory, Logger: s.options.Logger})
	if err != nil {
		return err
	}
	defer func() { _ = db.Close() }() // Nothing in it is wanted again.
	if err := importFile(c.Context, db, f); err != nil {
		return err
	}
	snapshot := db.Snapshot()
	defer snapshot.Close()
	return use(snapshot)
}

func importFile(ctx context.Context, db *features.DB, f file) error {
	all := func(yield func(features.Feature, error) bool) {
		for record, err := range f.records {
			if err != nil {
				yield(features.Feature{}, err)
				return
			}
			feature := features.Feature{ID: record.ID(), Geometry: record.Geometry(), Properties: record.Properties()}
			if !yield(feature, nil) {
				return
			}
		}
	}
	settings := features.Settings{Title: &f.title, Attribution: &f.attribution}
	_, err := db.Import(ctx, f.name, pipeline.Batches(all, page.MaxRows), features.ImportOptions{Settings: settings})
	if err != nil || f.priority == "" {
		return err
	}
	err = db.Configure(ctx, f.name, features.Settings{PriorityProperty: &f.priority})
	if errors.Is(err, features.ErrInvalid) {
		return nil // None of these features has the property.
	}
	return err
}
