package api

import (
	"bytes"
	"encoding/json"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"strings"
	"sync"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/getkin/kin-openapi/openapi3filter"
	"github.com/getkin/kin-openapi/routers"
	"github.com/getkin/kin-openapi/routers/gorillamux"

	"plat"
	"plat/api/internal/call"
	"plat/api/internal/encode"
	"plat/features"
	"plat/internal/geometry/geotest"
)

var definition = sync.OnceValues(func() (*openapi3.T, routers.Router) {
	doc, err := openapi3.NewLoader().LoadFromData([]byte(plat.OpenAPI))
	if err != nil {
		panic(err)
	}
	for _, kind := range []string{encode.GeoJSONType, "application/vnd.oai.openapi+json", "application/schema+json"} {
		openapi3filter.RegisterBodyDecoder(kind, openapi3filter.JSONBodyDecoder)
	}
	router, err := gorillamux.NewRouter(doc)
	if err != nil {
		panic(err)
	}
	return doc, router
})

// site is a server on loopback. Every answer that it gives is checked against openapi.yaml.
type site struct {
	t        *testing.T
	url      string
	server   *Server
	listener *httptest.Server
	// unchecked is for paths that openapi.yaml cannot know.
	unchecked bool
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func newSite(t *testing.T, options Options) *site {
	t.Helper()
	if options.Logger == nil {
		options.Logger = slog.New(slog.DiscardHandler)
	}
	db, err := features.Open(t.TempDir(), features.Options{})
	check(t, err)
	server, err := New(db, options)
	check(t, err)
	listener := httptest.NewServer(server)
	t.Cleanup(func() {
		server.Close()
		listener.Close()
		check(t, db.Close())
	})
	return &site{t: t, url: listener.URL, server: server, listener: listener}
}

// exampleSite serves the examples folder.
func exampleSite(t *testing.T) *site { return exampleSiteWith(t, Options{}) }

func exampleSiteWith(t *testing.T, options Options) *site {
	s := newSite(t, options)
	for _, name := range []string{"countries", "rivers", "places"} {
		text, err := os.ReadFile(geotest.Root("examples", name+".geojson"))
		check(t, err)
		s.load(name, string(text))
	}
	return s
}

type answer struct {
	t      *testing.T
	status int
	header http.Header
	body   []byte
}

var plainClient = &http.Client{Transport: &http.Transport{DisableCompression: true}}

// do sends a request; headers alternate between names and values.
func (s *site) do(method, path, body string, headers ...string) answer {
	s.t.Helper()
	request, err := http.NewRequestWithContext(s.t.Context(), method, s.url+strings.TrimPrefix(path, s.url), strings.NewReader(body))
	check(s.t, err)
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
		if headers[i] == "Host" {
			request.Host = headers[i+1]
		}
	}
	response, err := plainClient.Do(request)
	check(s.t, err)
	a := answer{t: s.t, status: response.StatusCode, header: response.Header}
	a.body, err = io.ReadAll(response.Body)
	check(s.t, err)
	check(s.t, response.Body.Close())

	_, router := definition()
	route, pathParams, err := router.FindRoute(request)
	if err != nil && a.status < 400 && method != "OPTIONS" && method != "HEAD" && !s.unchecked {
		s.t.Fatalf("%s %s is not in openapi.yaml", method, path)
	}
	if err == nil {
		err := openapi3filter.ValidateResponse(s.t.Context(), &openapi3filter.ResponseValidationInput{
			RequestValidationInput: &openapi3filter.RequestValidationInput{Request: request, PathParams: pathParams, Route: route},
			Status:                 a.status, Header: a.header, Body: io.NopCloser(bytes.NewReader(a.body)),
			Options: &openapi3filter.Options{IncludeResponseStatus: true, ExcludeResponseBody: a.header.Get("Content-Encoding") != ""},
		})
		if err != nil {
			s.t.Fatalf("%s %s breaks openapi.yaml: %.600v", method, path, err)
		}
	}
	return a
}

// get wants a 200; query alternates between names and values.
func (s *site) get(path string, query ...string) answer {
	s.t.Helper()
	return s.do("GET", withQuery(path, query...), "").want(http.StatusOK)
}

func withQuery(path string, query ...string) string {
	values := url.Values{}
	for i := 0; i < len(query); i += 2 {
		values.Set(query[i], query[i+1])
	}
	return strings.TrimSuffix(path+"?"+values.Encode(), "?")
}

func (s *site) load(name, file string, query ...string) answer {
	s.t.Helper()
	return s.do("PUT", withQuery("/collections/"+name+"/items", query...), file).want(http.StatusCreated)
}

// want checks the status, and that the body has each text.
func (a answer) want(status int, texts ...string) answer {
	a.t.Helper()
	if a.status != status {
		a.t.Fatalf("status %d, want %d: %.400s", a.status, status, a.body)
	}
	return a.has(texts...)
}

func (a answer) has(texts ...string) answer {
	a.t.Helper()
	for _, text := range texts {
		if !bytes.Contains(a.body, []byte(text)) {
			a.t.Errorf("%s is missing from %.600s", text, a.body)
		}
	}
	return a
}

// document has the members of all the JSON answers that tests look at.
type document struct {
	Features []struct {
		ID         json.RawMessage
		Geometry   json.RawMessage
		Properties map[string]any
		Distance   float64
	}
	Pairs []struct {
		Left, Right json.RawMessage
		Distance    float64
	}
	NumberMatched *int
	Links         []call.Link
}

func (a answer) json() (d document) {
	a.t.Helper()
	check(a.t, json.Unmarshal(a.body, &d))
	return d
}

func (d document) ids() string {
	var ids []string
	for _, f := range d.Features {
		ids = append(ids, string(f.ID))
	}
	return strings.Join(ids, " ")
}

func (d document) next() string {
	for _, l := range d.Links {
		if l.Rel == "next" {
			return l.Href
		}
	}
	return ""
}
