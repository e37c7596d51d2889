// Package api serves a database over HTTP: OGC API Features, nearest-feature
// and join queries, and tiles. openapi.yaml describes every route.
//
// A handler parses, calls the engine and encodes. It returns an error rather
// than writing one, and the error's kind decides the status.
package api

import (
	"errors"
	"net/http"
	"sync"

	"plat/api/internal/call"
	"plat/api/internal/feed"
	"plat/api/internal/guard"
	"plat/api/internal/metrics"
	"plat/features"
	"plat/tiles"
)

// Server is an http.Handler for a database.
type Server struct {
	db      *features.DB
	tiles   *tiles.Service
	feed    *feed.Feed
	options Options

	guard   *guard.Guard
	gates   guard.Gates
	metrics *metrics.Metrics
	router  *router

	closing chan struct{}
	closed  sync.Once
}

// New returns a server for the database.
func New(db *features.DB, options Options) (*Server, error) {
	options.fillDefaults()
	if min(options.MaxImports, options.MaxJoins, options.MaxRenders) < 0 {
		return nil, errors.New("the limits on imports, joins and renders must be 1 or more")
	}
	g, err := guard.New(guard.Config{
		Token:          options.Token,
		ReadToken:      options.ReadToken,
		ReadOnly:       options.ReadOnly,
		Public:         options.Public,
		CORSOrigins:    options.CORSOrigins,
		BaseURL:        options.BaseURL,
		TrustedProxies: options.TrustedProxies,
	})
	if err != nil {
		return nil, err
	}
	if warning := g.Warning(); warning != "" {
		options.Logger.Warn(warning)
	}

	s := &Server{
		db:      db,
		options: options,
		guard:   g,
		gates:   guard.NewGates(options.MaxImports, options.MaxJoins, options.MaxRenders),
		closing: make(chan struct{}),
	}
	// The tile cache watches first, so that a reader of the feed never fetches a tile from before a change.
	s.tiles = tiles.New(db, tiles.Options{
		CacheBytes: options.TileCacheBytes,
		Admit:      s.admitTile,
		ShortLived: options.ShortLived,
	})
	s.feed = feed.New(db)
	s.metrics = metrics.New(s.gates.All(), s.feed.Latest)
	if db.Cluster() != nil {
		s.addClusterGauges()
	}
	s.router = newRouter(s.routes(), s.metrics, &call.Service{
		DB:           db,
		Guard:        g,
		Gates:        s.gates,
		Logger:       options.Logger,
		MaxUpload:    options.MaxUpload,
		QueryTimeout: options.QueryTimeout,
		StallTimeout: options.StallTimeout,
	})
	return s, nil
}

// ServeHTTP answers one request.
func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	s.router.ServeHTTP(w, r)
}

// Close ends open event streams, turns /readyz to 503 and lets go of the
// database, which stays open. Requests are still answered.
func (s *Server) Close() {
	s.closed.Do(func() {
		close(s.closing)
		s.feed.Close()
		s.tiles.Close()
	})
}

// object is a JSON object that needs no type of its own.
type object = map[string]any
