package main

import (
	"cmp"
	"fmt"
	"io"
	"net"
	"strings"

	"plat/api"
	"plat/cmd/plat/internal/terminal"
	"plat/cmd/plat/internal/usage"
	"plat/features"
)

// greet prints the server's URL and a few requests that work on its data.
func (f *serveFlags) greet(out io.Writer, address *net.TCPAddr, options *api.Options, db *features.DB) {
	url := "http://" + address.String()
	if address.IP.IsUnspecified() {
		url = fmt.Sprint("http://localhost:", address.Port)
	}
	url = cmp.Or(strings.TrimRight(options.BaseURL, "/"), url)
	curl := "curl"
	if options.ReadToken != "" {
		curl = curlWithToken(f.readTokenFile, usage.ReadTokenVariable)
	}
	snapshot := db.Snapshot()
	defer snapshot.Close()
	terminal.Say(out, "\nPlat is serving %s\n\nTry:", url)
	if names := snapshot.Names(); len(names) > 0 {
		first := names[0]
		second := names[min(1, len(names)-1)]
		if c, err := snapshot.Collection(second); err == nil && c.Info().Extent != nil {
			e := c.Info().Extent
			lon, lat := (e.West+e.East)/2, (e.South+e.North)/2
			bbox := fmt.Sprintf("%.4f,%.4f,%.4f,%.4f", lon, lat, e.East, e.North)
			terminal.Say(out, "  %s '%s/collections/%s/items?bbox=%s&limit=2'", curl, url, second, bbox)
			terminal.Say(out, "  %s '%s/collections/%s/nearest?point=%.4f,%.4f&k=3'", curl, url, second, lon, lat)
		}
		terminal.Say(out, "  %s '%s/collections/%s/join/%s?output=count'", curl, url, first, second)
		terminal.Say(out, "  %s '%s/tiles/%s/tilejson.json'", curl, url, first)
	}
	if options.Token != "" {
		curl = curlWithToken(f.tokenFile, usage.TokenVariable)
	}
	if options.ReadOnly {
		terminal.Say(out, "  %s '%s/collections'\n", curl, url)
	} else {
		terminal.Say(out, "  %s -T my.geojson '%s/collections/my/items'\n", curl, url)
	}
}

// curlWithToken starts a command that takes a token from where the server has: the file, or else the variable.
func curlWithToken(file, variable string) string {
	token := "$" + variable
	if file != "" {
		token = "$(cat '" + strings.ReplaceAll(file, "'", `'\''`) + "')"
	}
	return `curl -H "Authorization: Bearer ` + token + `"`
}
