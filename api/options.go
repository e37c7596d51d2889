package api

import (
	"cmp"
	"log/slog"
	"net/netip"
	"time"

	"plat/ingest"
	"plat/internal/cores"
	"plat/internal/serving/defaults"
)

// Options configure a Server. The zero value suits a server on loopback.
// docs/operations.md explains the rules behind them.
type Options struct {
	// Token allows writes, backups and checks. With none, only the machine's own user may do those.
	Token string
	// ReadToken, if set, is needed to read; Token will do as well.
	ReadToken string
	// ReadOnly refuses every write.
	ReadOnly bool
	// Public says that the server listens beyond loopback, so that writes need Token.
	Public bool
	// CORSOrigins lists the origins whose pages may read and, with Token, write. Nil is all of them.
	CORSOrigins []string
	// BaseURL is the server's address as its clients see it, for links.
	BaseURL string
	// TrustedProxies are the peers whose forwarded headers are believed.
	TrustedProxies []netip.Prefix

	// MaxUpload limits a request's body, in bytes; by default to 16 GiB.
	MaxUpload int64
	// MaxUnzipped limits an uploaded file once unpacked; by default to [ingest.DefaultMaxBytes].
	MaxUnzipped int64
	// MaxImports, MaxJoins and MaxRenders bound how many imports, joins and uncached
	// tiles run at once. The defaults are 2, 4 and the number of cores.
	// MaxJoins also bounds, apart from the joins, exports, backups and checks.
	MaxImports, MaxJoins, MaxRenders int
	// QueryTimeout limits a query, join or tile; by default to a minute. A negative one is no limit.
	QueryTimeout time.Duration
	// StallTimeout limits how long a client may pause in sending or receiving; by default to 30 seconds.
	// A negative one is no limit.
	StallTimeout time.Duration
	// TileCacheBytes bounds the tile cache; by default to 128 MiB.
	TileCacheBytes int64
	// ShortLived is for a server that does one job and is closed. It readies no tiles ahead of their requests.
	ShortLived bool

	// ScratchDir is where uploads are unpacked and exports put together; by default the system's temporary folder.
	ScratchDir string
	// Basemap is drawn under the data on the map page: the URL of a MapLibre style, or of raster tiles with {z}/{x}/{y}.
	Basemap string
	// Logger is slog.Default() by default. Reads, and writes of one feature, are logged as debug.
	// Other writes, deletions, backups, checks, refusals of access, timeouts and failures are info or above.
	Logger *slog.Logger
}

func (o *Options) fillDefaults() {
	o.Logger = cmp.Or(o.Logger, slog.Default())
	o.MaxUpload = cmp.Or(o.MaxUpload, defaults.MaxUpload)
	o.MaxUnzipped = cmp.Or(o.MaxUnzipped, ingest.DefaultMaxBytes)
	o.MaxImports = cmp.Or(o.MaxImports, defaults.MaxImports)
	o.MaxJoins = cmp.Or(o.MaxJoins, defaults.MaxJoins)
	o.MaxRenders = cmp.Or(o.MaxRenders, cores.Count())
	o.QueryTimeout = cmp.Or(o.QueryTimeout, defaults.QueryTimeout)
	o.StallTimeout = cmp.Or(o.StallTimeout, defaults.StallTimeout)
}
