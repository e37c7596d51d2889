package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/netip"
	"strings"

	"github.com/spf13/pflag"

	"plat/api"
	"plat/cmd/plat/internal/usage"
	"plat/internal/serving/defaults"
)

const defaultAddress = "127.0.0.1:8080"

type serveFlags struct {
	folder
	importer
	node clusterFlags
	// options has the flags that need no parsing.
	options api.Options

	listen, tokenFile, readTokenFile string
	logFormat, logLevel              string
	proxies                          []string
	maxUpload                        usage.Size
	keepExisting                     bool
}

func (f *serveFlags) addFlags(flags *pflag.FlagSet) {
	f.folder.addFlags(flags)
	f.importer.addFlags(flags)
	f.node.addFlags(flags)
	flags.BoolVar(&f.keepExisting, "keep-existing", false, "import only the files that have no collection yet")
	o := &f.options
	flags.StringVar(&f.listen, "listen", defaultAddress,
		"the `address` to listen on, as HOST:PORT, or :PORT for every network")
	flags.StringVar(&o.Basemap, "basemap", "",
		"the `URL` of a MapLibre style, or of raster tiles with {z}/{x}/{y}, for the map page")

	flags.StringVar(&f.tokenFile, "token-file", "", "the `file` with the write token; or set PLAT_TOKEN")
	flags.StringVar(&f.readTokenFile, "read-token-file", "",
		"the `file` with a token that reads need; or set PLAT_READ_TOKEN")
	flags.BoolVar(&o.ReadOnly, "read-only", false, "refuse every write over HTTP")
	flags.StringSliceVar(&o.CORSOrigins, "cors-origins", []string{"*"},
		"the `origins` whose pages may read and, with the token, write; or none")
	flags.StringVar(&o.BaseURL, "base-url", "", "the server's public `URL`, behind a proxy")
	flags.StringSliceVar(&f.proxies, "trusted-proxies", nil,
		"the `addresses` or CIDR ranges whose forwarded headers are believed")

	f.maxUpload = defaults.MaxUpload
	flags.Var(&f.maxUpload, "max-upload", "the largest request body")
	flags.IntVar(&o.MaxImports, "max-imports", defaults.MaxImports, "how many imports run at once")
	flags.IntVar(&o.MaxJoins, "max-joins", defaults.MaxJoins, "how many joins run at once, and how many exports")
	flags.IntVar(&o.MaxRenders, "max-renders", 0,
		"how many uncached tiles are drawn at once (default: one for each core)")
	flags.DurationVar(&o.QueryTimeout, "query-timeout", defaults.QueryTimeout,
		"the longest that a query, join or tile may take; 0 is no limit")
	flags.DurationVar(&o.StallTimeout, "stall-timeout", defaults.StallTimeout,
		"the longest that a client may pause in sending or receiving; 0 is no limit")

	flags.StringVar(&f.logFormat, "log-format", "text", "the log's `format`: text or json")
	flags.StringVar(&f.logLevel, "log-level", "info",
		"the log's `level`: debug (every request), info (imports, deletions and refusals), warn or error")
}

func (f *serveFlags) serverOptions(logTo io.Writer) (o api.Options, err error) {
	o = f.options
	o.MaxUpload = int64(f.maxUpload)
	o.MaxUnzipped = int64(f.maxUnzipped)
	o.ScratchDir = f.dir
	o.TileCacheBytes = f.memory.forTiles()
	// No limit is 0 in a flag, and negative in the options.
	o.QueryTimeout = cmp.Or(o.QueryTimeout, -1)
	o.StallTimeout = cmp.Or(o.StallTimeout, -1)
	o.Token, err = usage.ReadToken("token-file", f.tokenFile, usage.TokenVariable)
	if err != nil {
		return o, err
	}
	o.ReadToken, err = usage.ReadToken("read-token-file", f.readTokenFile, usage.ReadTokenVariable)
	if err != nil {
		return o, err
	}
	if o.MaxImports < 1 || o.MaxJoins < 1 || o.MaxRenders < 0 {
		return o, errors.New("--max-imports, --max-joins and --max-renders must be 1 or more")
	}
	if o.Basemap != "" && !strings.Contains(o.Basemap, "/") {
		return o, fmt.Errorf("--basemap is %q; it must be the URL of a style, or of tiles with {z}/{x}/{y}", o.Basemap)
	}
	for _, text := range f.proxies {
		prefix, err := parseProxy(strings.TrimSpace(text))
		if err != nil {
			return o, err
		}
		o.TrustedProxies = append(o.TrustedProxies, prefix)
	}
	o.Logger, err = f.logger(logTo)
	return o, err
}

// parseProxy takes a lone address as a range of one.
func parseProxy(text string) (netip.Prefix, error) {
	if address, err := netip.ParseAddr(text); err == nil {
		return netip.PrefixFrom(address, address.BitLen()), nil
	}
	if prefix, err := netip.ParsePrefix(text); err == nil {
		return prefix, nil
	}
	return netip.Prefix{}, fmt.Errorf(
		"--trusted-proxies has %q, which is not an address such as 127.0.0.1 or a range such as 10.0.0.0/8", text)
}

func (f *serveFlags) logger(out io.Writer) (*slog.Logger, error) {
	var level slog.Level
	if err := level.UnmarshalText([]byte(f.logLevel)); err != nil {
		return nil, fmt.Errorf("--log-level is %q; it must be debug, info, warn or error", f.logLevel)
	}
	options := &slog.HandlerOptions{Level: level}
	switch f.logFormat {
	case "text":
		return slog.New(slog.NewTextHandler(out, options)), nil
	case "json":
		return slog.New(slog.NewJSONHandler(out, options)), nil
	}
	return nil, fmt.Errorf("--log-format is %q; it must be text or json", f.logFormat)
}
