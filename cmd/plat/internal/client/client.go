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

// Client calls one server.
type Client struct {
	base, token string
	http        *http.Client
	close       func()
}

// New returns a client for the server at a URL. The token may be empty.
func New(server, token string) (*Client, error) {
	u, err := url.Parse(server)
	isWebURL := err == nil && u.Host != "" && (u.Scheme == "http" || u.Scheme == "https")
	if !isWebURL {
		return nil, fmt.Errorf("%q is not a server's URL, such as http://127.0.0.1:8080", server)
	}
	return &Client{
		base:  strings.TrimRight(server, "/"),
		token: token,
		http:  &http.Client{CheckRedirect: keepMethod},
		close: func() {},
	}, nil
}

// keepMethod refuses the redirects that turn a write into a GET, whose success would pass for the write's.
func keepMethod(next *http.Request, earlier []*http.Request) error {
	if next.Method != earlier[0].Method || len(earlier) >= maxRedirects {
		return errors.New("the server redirects there; give its final URL in --server")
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

// Do sends a request and returns a successful answer. For any other, the error is its detail.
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
		return nil, err
	}
	if response.StatusCode/100 == 2 {
		return &Answer{ReadCloser: response.Body, Header: response.Header}, nil
	}
	defer func() { _ = response.Body.Close() }()
	if response.StatusCode == http.StatusUnauthorized {
		return nil, errors.New("the server needs a token, or another one; give it in PLAT_TOKEN or --token-file")
	}
	var problem struct{ Detail string }
	err = json.NewDecoder(response.Body).Decode(&problem)
	if err != nil || problem.Detail == "" {
		return nil, fmt.Errorf("the server answered %s", response.Status)
	}
	return nil, errors.New(problem.Detail)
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
	return json.NewDecoder(answer).Decode(into)
}

// CollectionPath returns the path of a collection.
func CollectionPath(name string) string { return "/collections/" + url.PathEscape(name) }
