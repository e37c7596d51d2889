// Package client drives a Plat server over HTTP. The command line uses it for a
// running server and, through InProcess, for a data folder too, so both behave alike.
package client

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
)

const maxRedirects = 10

// ReadyPath is the route that tells whether a server is ready. It needs no token.
const ReadyPath = "/readyz"

// Client calls one server.
type Client struct {
	base, token string
	// name is the server's URL without a password, for errors.
	name      string
	inProcess bool
	http      *http.Client
	close     func()
}

// New returns a client for the server at a URL. The token may be empty.
func New(server, token string) (*Client, error) {
	u, err := checkURL(server)
	if err != nil {
		return nil, err
	}
	return &Client{
		base:  strings.TrimRight(server, "/"),
		token: token,
		name:  u.Redacted(),
		http:  &http.Client{CheckRedirect: keepMethod},
		close: func() {},
	}, nil
}

// keepMethod refuses the redirects that turn a write into a GET, whose success would pass for the write's.
func keepMethod(next *http.Request, earlier []*http.Request) error {
	if next.Method != earlier[0].Method || len(earlier) >= maxRedirects {
		return fmt.Errorf("the server redirects to %s; give its final URL in --server", next.URL.Redacted())
	}
	return nil
}

// Close releases the client's connections.
func (c *Client) Close() {
	c.http.CloseIdleConnections()
	c.close()
}

// Answer is the body of a successful answer, with its header.
type Answer struct {
	io.ReadCloser
	Header http.Header
}

// Do sends a request and returns a successful answer. For any other, the error says what to do.
func (c *Client) Do(ctx context.Context, method, path string, query url.Values, body io.Reader) (*Answer, error) {
	address := strings.TrimSuffix(c.base+path+"?"+query.Encode(), "?")
	request, err := http.NewRequestWithContext(ctx, method, address, body)
	if err != nil {
		return nil, err
	}
	if c.token != "" {
		request.Header.Set("Authorization", "Bearer "+c.token)
	}
	if body != nil {
		// So that a refusal is heard before a large file is sent.
		request.Header.Set("Expect", "100-continue")
	}
	response, err := c.http.Do(request)
	if ctx.Err() != nil && err != nil {
		return nil, errors.New("interrupted")
	}
	if err != nil {
		return nil, c.unanswered(err)
	}
	succeeded := response.StatusCode/100 == 2
	isPage := strings.HasPrefix(response.Header.Get("Content-Type"), "text/html")
	if succeeded && !isPage {
		return &Answer{ReadCloser: response.Body, Header: response.Header}, nil
	}
	defer func() { _ = response.Body.Close() }()
	if succeeded {
		return nil, c.notPlat("with a web page")
	}
	return nil, c.refusal(response)
}

// JSON is Do for an answer to decode. into may be nil.
func (c *Client) JSON(ctx context.Context, method, path string, query url.Values, body io.Reader, into any) error {
	answer, err := c.Do(ctx, method, path, query, body)
	if err != nil {
		return err
	}
	defer func() { _ = answer.Close() }()
	if into == nil {
		return nil
	}
	err = json.NewDecoder(answer).Decode(into)
	if _, isMalformed := errors.AsType[*json.SyntaxError](err); isMalformed || err == io.EOF {
		return c.notPlat("with something other than JSON")
	}
	return err
}

// Collection is an entry in the list of collections.
type Collection struct {
	ID, Index, Problem string
	Count              int
	GeometryTypes      []string
}

// Collections lists them.
func (c *Client) Collections(ctx context.Context) ([]Collection, error) {
	var answer struct{ Collections []Collection }
	err := c.JSON(ctx, http.MethodGet, "/collections", nil, nil, &answer)
	return answer.Collections, c.Unrouted(err)
}

// Unrouted explains a 404 from a route that every Plat server has, and passes any other error on.
func (c *Client) Unrouted(err error) error {
	if IsNotFound(err) {
		return fmt.Errorf("there is no Plat API at %s; --server must be the URL that plat serve prints, "+
			"with nothing after it", c.name)
	}
	return err
}

// CollectionPath returns the path of a collection.
func CollectionPath(name string) string { return "/collections/" + url.PathEscape(name) }
