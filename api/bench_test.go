package api

import (
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"

	"plat/features"
	"plat/internal/geometry/geotest"
)

// BenchmarkRequests measures the commonest requests with no network in the way.
func BenchmarkRequests(b *testing.B) {
	db, err := features.Open(b.TempDir(), features.Options{})
	check(b, err)
	server, err := New(db, Options{Logger: slog.New(slog.DiscardHandler)})
	check(b, err)
	b.Cleanup(func() {
		server.Close()
		check(b, db.Close())
	})
	serve := func(b *testing.B, request *http.Request, body string) {
		request.Body = io.NopCloser(strings.NewReader(body))
		answer := httptest.NewRecorder()
		answer.Body = nil
		server.ServeHTTP(answer, request)
		if answer.Code/100 != 2 {
			b.Fatalf("status %d", answer.Code)
		}
	}
	newRequest := func(method, path string) *http.Request {
		request := httptest.NewRequest(method, "http://localhost"+path, nil)
		request.RemoteAddr = "127.0.0.1:1"
		return request
	}
	places, err := os.ReadFile(geotest.Root("examples", "places.geojson"))
	check(b, err)
	serve(b, newRequest("PUT", "/collections/c/items"), string(places))

	for _, r := range []struct{ name, method, path, body string }{
		{"bbox", "GET", "/collections/c/items?bbox=0,40,20,60&limit=50", ""},
		{"first", "GET", "/collections/c/items?limit=1", ""},
		{"equal", "GET", "/collections/c/items?name=Paris", ""},
		{"prefix", "GET", "/collections/c/items?filter=name+LIKE+%27San%25%27&limit=10", ""},
		{"sorted", "GET", "/collections/c/items?filter=name+%3E%3D+%27M%27&sortby=name&limit=50", ""},
		{"statistics", "GET", "/collections/c/properties/population", ""},
		{"converted", "GET", "/collections/c/items?crs=EPSG:3857&properties=name", ""},
		{"csv", "GET", "/collections/c/items?f=csv", ""},
		{"feature", "GET", "/collections/c/items/1", ""},
		{"nearest", "GET", "/collections/c/nearest?point=2,48", ""},
		{"pairs", "GET", "/collections/c/join/c", ""},
		{"dissolve", "GET", "/collections/c/dissolve?by=name", ""},
		{"export", "GET", "/collections/c/export", ""},
		{"tile", "GET", "/tiles/c/3/4/2.mvt", ""},
		{"put", "PUT", "/collections/c/items/1", aPoint},
		{"patch", "PATCH", "/collections/c/items/1", `{"properties":{"name":"x"}}`},
	} {
		b.Run(r.name, func(b *testing.B) {
			b.ReportAllocs()
			request := newRequest(r.method, r.path)
			for b.Loop() {
				serve(b, request, r.body)
			}
		})
	}
}
