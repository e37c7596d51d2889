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

	"github.com/gin-gonic/gin"

	"plat/features"
	"plat/tiles"
)

// Server is an http.Handler for a database.
type Server struct {
	db      *features.DB
	tiles   *tiles.Service
	feed    *feed
	options Options

	guard   guard
	origins origins
	gates   gates
	metrics *metrics

	router *gin.Engine
	// base and prefix are the base URL, if there is one, and its path. roots has each route's first segment.
	base, prefix string
	roots        map[string]bool

	closing chan struct{}
	closed  sync.Once
}

// New returns a server for the database.
func New(db *features.DB, options Options) (_ *Server, err error) {
	options.fillDefaults()
	if min(options.MaxImports, options.MaxJoins, options.MaxRenders) < 0 {
		return nil, errors.New("the limits on imports, joins and renders must be 1 or more")
	}
	s := &Server{db: db, options: options, gates: newGates(&options), roots: map[string]bool{}, closing: make(chan struct{})}
	if s.guard, err = newGuard(&options); err != nil {
		return nil, err
	}
	if s.origins, err = parseOrigins(options.CORSOrigins); err != nil {
		return nil, err
	}
	if options.BaseURL != "" {
		if s.base, s.prefix, err = parseBase(options.BaseURL); err != nil {
			return nil, err
		}
	}
	if s.guard.exposure != "" && s.guard.write == nil && !options.ReadOnly {
		options.Logger.Warn("writes are off, because " + s.guard.exposure + " and it has no write token; " + howToEnableWrites)
	}
	s.tiles, s.feed = tiles.New(db, tiles.Options{CacheBytes: options.TileCacheBytes, Admit: s.admitTile}), newFeed(db)
	s.metrics = s.newMetrics()
	s.router = s.newRouter()
	return s, nil
}

// ServeHTTP answers one request.
func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if s.prefix != "" {
		r = s.withoutPrefix(r)
	}
	s.router.ServeHTTP(w, r)
}

// Close ends open event streams, turns /readyz to 503 and lets go of the
// database, which stays open. Requests are still answered.
func (s *Server) Close() {
	s.closed.Do(func() {
		close(s.closing)
		s.feed.stop()
		s.tiles.Close()
	})
}
