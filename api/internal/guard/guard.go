// Package guard decides whether a request may go on, and for how long: tokens,
// origins, proxies, the queues for heavy work, and deadlines.
//
// It sees only the request's headers and address, and knows no routes or data.
package guard

import (
	"errors"
	"net/netip"
)

// Config holds the fields of api.Options that have the same names.
type Config struct {
	Token, ReadToken string
	ReadOnly, Public bool
	CORSOrigins      []string
	BaseURL          string
	TrustedProxies   []netip.Prefix
}

// Guard knows who may do what, and which proxies to believe.
type Guard struct {
	writeToken, readToken token
	readOnly              bool
	// exposure says why the server may be reached by others, and is empty if it cannot.
	exposure string

	origins origins
	proxies []netip.Prefix
	// base and prefix are the base URL, if there is one, and its path.
	base, prefix string
}

// New refuses settings that are malformed or unsafe.
func New(config Config) (*Guard, error) {
	g := &Guard{
		writeToken: newToken(config.Token),
		readToken:  newToken(config.ReadToken),
		readOnly:   config.ReadOnly,
		exposure:   config.exposure(),
		proxies:    config.TrustedProxies,
	}
	if g.writeToken.is(g.readToken) {
		return nil, errors.New("the read token is the same as the write token, so every reader could write")
	}
	var err error
	g.origins, err = parseOrigins(config.CORSOrigins)
	if err != nil {
		return nil, err
	}
	if config.BaseURL != "" {
		g.base, g.prefix, err = parseBase(config.BaseURL)
		if err != nil {
			return nil, err
		}
	}
	return g, nil
}

func (c *Config) exposure() string {
	switch {
	case c.Public:
		return "the server listens beyond loopback"
	case c.BaseURL != "" || len(c.TrustedProxies) > 0:
		return "the server is behind a proxy"
	case c.ReadToken != "":
		return "reads need a token"
	}
	return ""
}

const howToEnableWrites = "start it with a token in PLAT_TOKEN or --token-file, " +
	"and send that as Authorization: Bearer TOKEN"

// Warning says why nobody can write, unless that was asked for. It is empty if someone can.
func (g *Guard) Warning() string {
	if g.exposure == "" || g.writeToken != nil || g.readOnly {
		return ""
	}
	return "writes are off, because " + g.exposure + " and it has no write token; " + howToEnableWrites
}
