package api

import (
	"net/http"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"
)

// metrics are labelled by route, never by anything that a caller chooses, so their number is fixed.
type metrics struct {
	handler   http.Handler
	requests  *prometheus.CounterVec
	durations *prometheus.HistogramVec
	// tiles counts by whether the tile was cached.
	tiles map[bool]prometheus.Counter
}

func (s *Server) newMetrics() *metrics {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	add := promauto.With(registry)
	gauge := func(name, help string, labels prometheus.Labels, value func() int) {
		add.NewGaugeFunc(prometheus.GaugeOpts{Name: name, Help: help, ConstLabels: labels}, func() float64 { return float64(value()) })
	}
	for _, g := range [...]*gate{s.gates.imports, s.gates.joins, s.gates.exports, s.gates.tiles} {
		work := prometheus.Labels{"work": g.work}
		gauge("plat_work_running", "Heavy requests that are running.", work, func() int { return len(g.slots) })
		gauge("plat_work_waiting", "Heavy requests that are queued.", work, func() int { return int(g.waiting.Load()) })
	}
	gauge("plat_sequence", "The number of the last change.", nil, func() int { return int(s.feed.latest()) })
	tiles := add.NewCounterVec(prometheus.CounterOpts{Name: "plat_tiles_total", Help: "Tiles served."}, []string{"cache"})
	return &metrics{
		handler:  promhttp.HandlerFor(registry, promhttp.HandlerOpts{}),
		requests: add.NewCounterVec(prometheus.CounterOpts{Name: "plat_http_requests_total", Help: "Requests answered."}, []string{"method", "route", "status"}),
		durations: add.NewHistogramVec(prometheus.HistogramOpts{
			Name: "plat_http_request_duration_seconds", Help: "Time to answer.", Buckets: prometheus.ExponentialBuckets(0.00025, 4, 10),
		}, []string{"method", "route"}),
		tiles: map[bool]prometheus.Counter{true: tiles.WithLabelValues("hit"), false: tiles.WithLabelValues("miss")},
	}
}

// recorder returns the function that counts one route's requests.
func (m *metrics) recorder(method, route string) func(status int, took time.Duration) {
	// Looked up once, and only for a route that is used.
	duration := sync.OnceValue(func() prometheus.Observer { return m.durations.WithLabelValues(method, route) })
	succeeded := sync.OnceValue(func() prometheus.Counter { return m.requests.WithLabelValues(method, route, "200") })
	return func(status int, took time.Duration) {
		if duration().Observe(took.Seconds()); status == http.StatusOK {
			succeeded().Inc()
		} else {
			m.requests.WithLabelValues(method, route, strconv.Itoa(status)).Inc()
		}
	}
}

// routeLabel spells a path as openapi.yaml does.
func routeLabel(path string) string {
	segments := strings.Split(path, "/")
	for i, segment := range segments {
		if name, variable := strings.CutPrefix(segment, ":"); variable {
			segments[i] = "{" + name + "}"
		}
	}
	return strings.Join(segments, "/")
}

func (s *Server) sendMetrics(c *call) error {
	c.expectProgress(c.control.SetWriteDeadline)
	s.metrics.handler.ServeHTTP(c.Writer, c.Request)
	return nil
}
