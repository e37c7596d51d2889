package api

import (
	"bufio"
	"context"
	"fmt"
	"net"
	"net/http"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"plat/api/internal/guard"
)

// fill takes every slot of a gate and every place in its queue, until drain is called.
func fill(t *testing.T, gate *guard.Gate, slots int) (drain func()) {
	for range slots {
		check(t, gate.Enter(t.Context()))
	}
	ctx, cancel := context.WithCancel(t.Context())
	var queue sync.WaitGroup
	var refused atomic.Bool
	for queued := 0; !refused.Load(); queued++ {
		queue.Go(func() {
			_ = gate.Enter(ctx) // With no slot free, it returns only when refused or cancelled.
			refused.Store(true)
		})
		for gate.Waiting() <= queued && !refused.Load() {
			runtime.Gosched()
		}
	}
	return func() {
		cancel()
		queue.Wait()
		for range slots {
			gate.Leave()
		}
	}
}

func TestAFullGateAnswers503AndSparesOtherWork(t *testing.T) {
	const slots = 2
	s := exampleSiteWith(t, Options{MaxImports: slots, MaxJoins: slots, MaxRenders: slots})
	const tile = "/tiles/places/0/0/0.mvt"
	s.get(tile)
	for gate, request := range map[*guard.Gate][3]string{
		s.server.gates.Imports: {"PUT", "/collections/new/items", aPoint},
		s.server.gates.Joins:   {"GET", "/collections/places/join/places"},
		s.server.gates.Exports: {"GET", "/backup"},
		s.server.gates.Tiles:   {"GET", "/tiles/places/1/0/0.mvt"},
	} {
		drain := fill(t, gate, slots)
		if s.do(request[0], request[1], request[2]).want(503, gate.Work()).header.Get("Retry-After") == "" {
			t.Errorf("%s: no Retry-After", gate.Work())
		}
		s.get(tile)
		s.do("POST", "/collections/rivers/items", aPoint).want(201)
		drain()
		// More times than there are slots, so that one kept would show.
		for range slots + 1 {
			if status := s.do(request[0], request[1], request[2]).status; status/100 != 2 {
				t.Errorf("%s: status %d once there is room", gate.Work(), status)
			}
		}
	}
}

func TestQueriesTimeOut(t *testing.T) {
	s := exampleSiteWith(t, Options{QueryTimeout: time.Nanosecond})
	for _, path := range []string{
		"/collections/places/join/countries", "/collections/countries/dissolve", "/tiles/countries/0/0/0.mvt",
	} {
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
		check(t, connection.Close())
		if response.StatusCode != 408 || s.sequence() != 1 {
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
	check(t, connection.Close())
	if response.StatusCode != 401 {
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
