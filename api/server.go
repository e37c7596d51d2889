// Package api serves a database over HTTP: OGC API Features, nearest-feature
// and join queries, and tiles. openapi.yaml describes every route.
//
// A handler parses, calls the engine and encodes. It returns an error rather
// than writing one, and the error's kind decides the status.
package api

import (
	"cmp"
	"log/slog"
	"net/http"
	"sync"

	"github.com/gin-gonic/gin"

	"plat/features"
	"plat/ingest"
	"plat/tiles"
)

// Options configure a Server. The zero value suits a server on loopback.
type Options struct {
	// MaxUpload limits a request's body, in bytes; by default to 16 GiB.
	MaxUpload int64
	// MaxUnzipped limits an uploaded file once unpacked; by default to [ingest.DefaultMaxBytes].
	MaxUnzipped int64
	// ScratchDir is where uploads are unpacked; by default the system's temporary folder.
	ScratchDir string
	// Basemap is drawn under the data on the map page: the URL of a MapLibre style, or of raster tiles with {z}/{x}/{y}.
	Basemap string
	// Logger is slog.Default() by default.
	Logger *slog.Logger
}

// Server is an http.Handler for a database.
type Server struct {
	db      *features.DB
	tiles   *tiles.Service
	options Options
	router  *gin.Engine
	feed    *feed
	closing chan struct{}
	closed  sync.Once
}

// New returns a server for the database.
func New(db *features.DB, options Options) (*Server, error) {
	options.Logger = cmp.Or(options.Logger, slog.Default())
	options.MaxUpload = cmp.Or(options.MaxUpload, 16<<30)
	options.MaxUnzipped = cmp.Or(options.MaxUnzipped, ingest.DefaultMaxBytes)
	s := &Server{db: db, tiles: tiles.New(db, tiles.Options{}), options: options, feed: newFeed(db), closing: make(chan struct{})}
	s.router = s.newRouter()
	return s, nil
}

// ServeHTTP answers one request.
func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) { s.router.ServeHTTP(w, r) }

// Close ends open event streams and lets go of the database, which stays open.
func (s *Server) Close() {
	s.closed.Do(func() {
		close(s.closing)
		s.feed.stop()
		s.tiles.Close()
	})
}
