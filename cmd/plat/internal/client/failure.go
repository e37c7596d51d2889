package client

import (
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"strconv"
	"strings"
)

// notFound is the error for a 404 with one of Plat's explanations.
type notFound struct{ error }

// IsNotFound reports whether the server has no such route or collection.
func IsNotFound(err error) bool {
	_, found := errors.AsType[notFound](err)
	return found
}

// checkURL refuses what cannot be a server's URL, and gives the one that was probably meant.
func checkURL(server string) (*url.URL, error) {
	u, err := url.Parse(server)
	isWebURL := err == nil && u.Host != "" && (u.Scheme == "http" || u.Scheme == "https")
	if isWebURL && !strings.ContainsAny(server, "?#") {
		return u, nil
	}
	if isWebURL {
		base := url.URL{Scheme: u.Scheme, Host: u.Host, Path: strings.TrimRight(u.Path, "/")}
		return nil, fmt.Errorf("a server's URL has no ? or #; use --server %s", &base)
	}
	example := "http://127.0.0.1:8080"
	if isPort(strings.TrimPrefix(server, ":")) {
		example = "http://127.0.0.1:" + strings.TrimPrefix(server, ":")
	} else if _, port, err := net.SplitHostPort(server); err == nil && isPort(port) {
		example = "http://" + server
	}
	return nil, fmt.Errorf("%q is not a server's URL; use one such as --server %s", server, example)
}

func isPort(text string) bool {
	_, err := strconv.ParseUint(text, 10, 16)
	return err == nil
}

// unanswered explains a request that got no answer.
func (c *Client) unanswered(err error) error {
	failure, ok := errors.AsType[*url.Error](err)
	if !ok {
		return err
	}
	cause := failure.Err
	if dial, ok := errors.AsType[*net.OpError](cause); ok && dial.Op == "dial" {
		return fmt.Errorf("no server answers at %s (%w); start one with plat serve, or give its URL in --server",
			c.name, dial.Err)
	}
	if _, ok := errors.AsType[*tls.CertificateVerificationError](cause); ok {
		return fmt.Errorf("%s: %w; check --server, or name the authority's certificate in SSL_CERT_FILE", c.name, cause)
	}
	if errors.Is(cause, http.ErrSchemeMismatch) {
		return fmt.Errorf("the server has no TLS; use --server %s", strings.Replace(c.name, "https", "http", 1))
	}
	if errors.Is(cause, io.EOF) {
		return fmt.Errorf("%s closed the connection with no answer; check --server, and the server's log", c.name)
	}
	return cause
}

// notPlat is the error for an answer that Plat would not give.
func (c *Client) notPlat(answer string) error {
	return fmt.Errorf("%s answered %s, as a running Plat server would not; "+
		"--server must be the URL that plat serve prints", c.name, answer)
}

func (c *Client) unauthorized(response *http.Response) error {
	const where = "in PLAT_TOKEN or --token-file"
	switch {
	case strings.HasSuffix(response.Request.URL.Path, ReadyPath):
		return c.notPlat(response.Status)
	case c.token == "":
		return errors.New("the server needs a token; give it " + where)
	}
	return errors.New("the server refused the token; give the one that it was started with, " + where)
}

func (c *Client) refusal(response *http.Response) error {
	if response.StatusCode == http.StatusUnauthorized {
		return c.unauthorized(response)
	}
	var problem struct{ Detail string }
	err := json.NewDecoder(response.Body).Decode(&problem)
	if err != nil || problem.Detail == "" {
		return c.notPlat(response.Status)
	}
	message := AsFlags(problem.Detail)
	if !c.inProcess {
		message = fromAfar(message)
	}
	if response.StatusCode == http.StatusNotFound {
		return notFound{errors.New(message)}
	}
	return errors.New(message)
}
