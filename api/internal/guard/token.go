package guard

import (
	"crypto/sha256"
	"crypto/subtle"
	"net/http"
	"strings"
)

// TokenParam carries the read token for clients that cannot set a header (RFC 6750).
const TokenParam = "access_token"

// token is a secret's hash, so that comparing takes the same time for any guess of any length. Nil is none.
type token []byte

func newToken(secret string) token {
	if secret == "" {
		return nil
	}
	sum := sha256.Sum256([]byte(secret))
	return sum[:]
}

func (t token) is(other token) bool { return t != nil && subtle.ConstantTimeCompare(t, other) == 1 }

// identify reports which tokens the caller holds.
// URLs end up in logs, so the write token is never taken from one.
func (g *Guard) identify(r *http.Request, inURL string) (writer, reader bool) {
	var bearer token
	scheme, secret, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	if strings.EqualFold(scheme, "Bearer") {
		bearer = newToken(strings.TrimSpace(secret))
	}
	writer = g.writeToken.is(bearer)
	reader = g.readToken.is(bearer)
	if !reader && inURL != "" {
		// An unescaped + arrives as a space.
		withPlus := strings.ReplaceAll(inURL, " ", "+")
		reader = g.readToken.is(newToken(inURL)) || g.readToken.is(newToken(withPlus))
	}
	return writer, reader
}
