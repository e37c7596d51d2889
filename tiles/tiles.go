// Package tiles draws collections as Web Mercator tiles, straight from the live data.
package tiles

import (
	"context"
	"slices"

	"plat/features"
	"plat/internal/fault"
)

// MaxZoom is the deepest zoom level.
const MaxZoom = 24

// Request names a tile.
type Request struct {
	// Collections become the layers, bottom first.
	Collections []string
	Z, X, Y     int
}

func (r *Request) check() error {
	switch {
	case r.Z < 0 || r.Z > MaxZoom:
		return fault.Invalid("zoom %d is off the map; zooms run from 0 to %d", r.Z, MaxZoom)
	case min(r.X, r.Y) < 0 || max(r.X, r.Y) >= 1<<r.Z:
		return fault.Invalid("tile %d/%d/%d is off the map; at zoom %d, x and y run from 0 to %d", r.Z, r.X, r.Y, r.Z, 1<<r.Z-1)
	case len(slices.Compact(slices.Sorted(slices.Values(r.Collections)))) != len(r.Collections):
		return fault.Invalid("a tile cannot have the same collection twice")
	}
	return nil
}

// Tile is a finished tile. It must not be changed.
type Tile struct {
	// Data is a gzipped vector tile, and empty if there is nothing to draw.
	Data []byte
}

// Service makes tiles of a database. It is safe for concurrent use.
type Service struct {
	db *features.DB
}

// New returns a service for the database.
func New(db *features.DB) *Service { return &Service{db} }

// Tile returns a tile that shows every write acknowledged before the call.
func (s *Service) Tile(ctx context.Context, request Request) (*Tile, error) {
	if err := request.check(); err != nil {
		return nil, err
	}
	snapshot := s.db.Snapshot()
	defer snapshot.Close()
	return renderVector(ctx, snapshot, &request)
}
