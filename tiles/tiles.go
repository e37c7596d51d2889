// Package tiles draws collections as Web Mercator tiles, straight from the live data.
//
// A vector tile has extent 4096 and a buffer of 64, holds only valid polygons,
// and is at most [MaxBytes] when gzipped. The same data gives the same bytes.
package tiles

import (
	"cmp"
	"context"
	"image/color"
	"slices"
	"strconv"

	"github.com/cespare/xxhash/v2"
	"github.com/paulmach/orb/maptile"

	"plat/features"
	"plat/internal/fault"
	"plat/internal/geometry/derive"
	"plat/tiles/internal/mercator"
)

const (
	// MaxZoom is the deepest zoom level.
	MaxZoom = mercator.MaxZoom
	// MaxBytes is the most that a gzipped vector tile has.
	MaxBytes = 500_000
)

// Format is what a tile is encoded as.
type Format int

// The formats.
const (
	// GzippedVector is a Mapbox Vector Tile, gzipped.
	GzippedVector Format = iota
	// Vector is the same, uncompressed.
	Vector
	// PNG is 256 pixels square, and PNG2x is 512.
	PNG
	PNG2x
)

// Layers says what a tile set shows.
type Layers struct {
	// Collections become the layers, bottom first.
	Collections []string
	// Filter is CQL2 text, which applies to every layer.
	Filter string
	// Properties lists those to put in vector tiles. Nil is all that are stored.
	// It may also name "plat:count", "plat:area" and "plat:length".
	Properties []string
	// Geometry is "label", "centroid", "bbox", "hull" or "none", to show that in place of each feature's own.
	Geometry string
}

// Request names a tile.
type Request struct {
	Layers
	Z, X, Y int
	Format  Format
	// Color is for a PNG. If it is zero, each layer gets its own.
	Color color.NRGBA
}

// At returns a copy of the request that names the given tile.
func (r Request) At(tile maptile.Tile) Request {
	r.Z, r.X, r.Y = int(tile.Z), int(tile.X), int(tile.Y)
	return r
}

func (r *Request) check() error {
	form, err := derive.ParseForm(r.Geometry)
	if err != nil {
		return err
	}
	if form == derive.AsNone && r.isPicture() {
		return fault.Invalid("geometry=none is for vector tiles; a picture would have nothing to show")
	}
	if err := checkZoom(r.Z); err != nil {
		return err
	}
	last := 1<<r.Z - 1
	if min(r.X, r.Y) < 0 || max(r.X, r.Y) > last {
		return fault.Invalid("tile %d/%d/%d is off the map; at zoom %d, x and y run from 0 to %d",
			r.Z, r.X, r.Y, r.Z, last)
	}
	return nil
}

func (r *Request) isPicture() bool { return r.Format != GzippedVector && r.Format != Vector }

// form returns what Geometry names, once that has been checked.
func (l *Layers) form() derive.Form {
	form, _ := derive.ParseForm(l.Geometry)
	return form
}

func checkZoom(z int) error {
	if z < 0 || z > MaxZoom {
		return fault.Invalid("zoom %d is off the map; zooms run from 0 to %d", z, MaxZoom)
	}
	return nil
}

// Tile is a finished tile. It is shared, and must not be changed.
type Tile struct {
	// Data is empty for a vector tile with nothing in it.
	Data []byte
	// Version is a hash of Data.
	Version string
	// Thinned is empty if the tile has every feature and property, and else says what was done.
	Thinned string

	// occupied is set if any feature reaches the tile, even one that does not show.
	occupied bool
}

// Options configure a Service.
type Options struct {
	// CacheBytes bounds the tile cache; the default is 128 MiB.
	CacheBytes int64
	// Admit, unless nil, is asked before each tile is drawn, and returns the context to
	// draw it in. If it fails, so does the request.
	Admit func(context.Context) (_ context.Context, done func(), err error)
	// ShortLived turns off the work in the background that readies collections for their first tiles.
	ShortLived bool
}

// Service makes and caches the tiles of a database. It is safe for concurrent use.
type Service struct {
	db      *features.DB
	admit   func(context.Context) (context.Context, func(), error)
	cache   *cache
	unwatch func()
	// preparer readies the indexes for low zooms. It is nil if the service is short-lived.
	preparer *preparer
}

// New returns a service that follows the database's changes until it is closed.
func New(db *features.DB, options Options) *Service {
	s := &Service{
		db:    db,
		admit: options.Admit,
		cache: newCache(cmp.Or(options.CacheBytes, 128<<20)),
	}
	if !options.ShortLived {
		s.preparer = newPreparer(s.sketchAll)
	}
	s.unwatch = db.Watch(s.follow)
	return s
}

// follow brings the service up to date with a change.
func (s *Service) follow(change features.Event) {
	s.cache.evict(change)
	// One edit touches at most two geometries, the old and the new, and spoils few sketches.
	if change.Whole || change.Configured || len(change.Touched) > 2 {
		s.preparer.wake()
	}
}

// Close lets go of the database. Tiles are still drawn afterwards, but not cached.
func (s *Service) Close() {
	s.cache.disable()
	s.unwatch()
	s.preparer.stop()
}

// Tile returns a tile that shows every write acknowledged before the call.
// cached is false if this call drew it.
func (s *Service) Tile(ctx context.Context, request Request) (_ *Tile, cached bool, err error) {
	if err := request.check(); err != nil {
		return nil, false, err
	}
	return s.cache.get(ctx, &request, func() (*Tile, error) {
		return s.draw(ctx, request)
	})
}

// draw makes a tile of the present data, once it is admitted.
func (s *Service) draw(ctx context.Context, request Request) (*Tile, error) {
	if s.admit != nil {
		admitted, done, err := s.admit(ctx)
		if err != nil {
			return nil, err
		}
		defer done()
		ctx = admitted
	}
	snapshot := s.db.Snapshot()
	defer snapshot.Close()
	tile, err := render(ctx, snapshot, &request)
	if err != nil {
		return nil, err
	}
	tile.Version = strconv.FormatUint(xxhash.Sum64(tile.Data), 36)
	return tile, nil
}

// collections checks the layers against a snapshot.
func (l *Layers) collections(snapshot *features.Snapshot) ([]*features.Collection, error) {
	const maxLayers = 64
	if len(l.Collections) == 0 || len(l.Collections) > maxLayers {
		return nil, fault.Invalid("a tile has 1 to %d collections, not %d", maxLayers, len(l.Collections))
	}
	if _, err := derive.ParseForm(l.Geometry); err != nil {
		return nil, err
	}
	var list []*features.Collection
	for _, name := range l.Collections {
		c, err := snapshot.Collection(name)
		if err != nil {
			return nil, err
		}
		if slices.Contains(list, c) {
			return nil, fault.Invalid("a tile cannot have collection %q twice", name)
		}
		list = append(list, c)
	}
	for _, name := range l.Properties {
		if err := checkProperty(list, name); err != nil {
			return nil, err
		}
	}
	return list, nil
}

// checkProperty returns nil if any of the collections has the property, and else the last one's error.
func checkProperty(collections []*features.Collection, name string) error {
	if isComputed(name) {
		return nil
	}
	var err error
	for _, c := range collections {
		_, err = c.Property(name)
		if err == nil {
			return nil
		}
	}
	return err
}
