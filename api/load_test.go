package api

import (
	"bufio"
	"fmt"
	"net"
	"net/http"
	"testing"
	"time"
)

func TestAFullGateAnswers503AndSparesOtherWork(t *testing.T) {
	s := exampleSite(t)
	const tile = "/tiles/places/0/0/0.mvt"
	s.get(tile)
	for g, request := range map[*gate][3]string{
		s.server.gates.imports: {"PUT", "/collections/new/items", aPoint},
		s.server.gates.joins:   {"GET", "/collections/places/join/places"},
		s.server.gates.exports: {"GET", "/backup"},
		s.server.gates.tiles:   {"GET", "/tiles/places/1/0/0.mvt"},
	} {
		for range cap(g.slots) {
			check(t, g.enter(t.Context()))
		}
		g.waiting.Add(g.queue)
		if s.do(request[0], request[1], request[2]).want(503, g.work).header.Get("Retry-After") == "" {
			t.Errorf("%s: no Retry-After", g.work)
		}
		s.get(tile)
		s.do("POST", "/collections/rivers/items", aPoint).want(201)
		g.waiting.Add(-g.queue)
		for range cap(g.slots) {
			g.leave()
		}
		// More times than there are slots, so that one kept would show.
		for range cap(g.slots) + 1 {
			if status := s.do(request[0], request[1], request[2]).status; status/100 != 2 {
				t.Errorf("%s: status %d once there is room", g.work, status)
			}
		}
	}
}

func TestQueriesTimeOut(t *testing.T) {
	s := exampleSite(t)
	s.server.options.QueryTimeout = time.Nanosecond
	for _, path := range []string{"/collections/places/join/countries", "/collections/countries/dissolve", "/tiles/countries/0/0/0.mvt"} {
		s.do("GET", path, "").want(504, "--query-timeout")
	}
	s.get("/collections/places/export")
}

func TestAStalledBodyIsCutOffAndStoresNothing(t *testing.T) {
	s := seeded(t, Options{StallTimeout: 200 * time.Millisecond})
	for _, path := range []string{"/collections/c/items", "/collections/c/items/1"} {
		connection, err := new(net.Dialer).DialContext(t.Context(), "tcp", s.listener.Listener.Addr().String())
		check(t, err)
		_, err = fmt.Fprintf(connection, "PUT %s HTTP/1.1\r\nHost: localhost\r\nContent-Length: 999\r\n\r\n%s\n", path, aPoint)
		check(t, err)
		response, err := http.ReadResponse(bufio.NewReader(connection), nil)
		check(t, err)
		check(t, response.Body.Close())
		if check(t, connection.Close()); response.StatusCode != 408 || s.sequence() != 1 {
			t.Errorf("%s: status %d, at change %d", path, response.StatusCode, s.sequence())
		}
	}
}

func TestARefusalReachesAClientThatSendsAllBeforeReading(t *testing.T) {
	s := seeded(t, Options{Token: "t"})
	connection, err := new(net.Dialer).DialContext(t.Context(), "tcp", s.listener.Listener.Addr().String())
	check(t, err)
	const size = 32 << 20
	_, err = fmt.Fprintf(connection, "PUT /collections/c/items HTTP/1.1\r\nHost: localhost\r\nContent-Length: %d\r\n\r\n%s", size, make([]byte, size))
	check(t, err)
	response, err := http.ReadResponse(bufio.NewReader(connection), nil)
	check(t, err)
	check(t, response.Body.Close())
	if check(t, connection.Close()); response.StatusCode != 401 {
		t.Errorf("status %d", response.StatusCode)
	}
}

func TestMetricsCountByRoute(t *testing.T) {
	s := seeded(t, Options{})
	s.get("/collections/c/items")
	s.get("/collections/c/items", "limit", "5")
	s.do("GET", "/collections/nosuch/items", "")
	s.get("/metrics").has(
		`plat_http_requests_total{method="GET",route="/collections/{collection}/items",status="200"} 2`,
		`plat_http_requests_total{method="GET",route="/collections/{collection}/items",status="404"} 1`,
		`plat_http_request_duration_seconds_count{method="GET",route="/collections/{collection}/items"} 3`,
	)
	s.server.Close()
	s.do("GET", "/readyz", "").want(503)
	s.get("/healthz")
}
