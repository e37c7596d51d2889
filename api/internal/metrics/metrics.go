// Package metrics counts what a server does, for Prometheus.
//
// Labels name routes, never anything that a caller chooses, so the number of series is fixed.
package metrics

import (
	"net/http"
	"strconv"
	"sync"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"plat/api/internal/guard"
)

// Metrics are those of one server. As a handler, it answers with their present values.
type Metrics struct {
	http.Handler
	add                  promauto.Factory
	requests             *prometheus.CounterVec
	durations            *prometheus.HistogramVec
	tileHits, tileMisses prometheus.Counter
}

// New takes the gates to report on, and a function that gives the number of the last change.
func New(gates []*guard.Gate, sequence func() uint64) *Metrics {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	add := promauto.With(registry)

	gauge := func(name, help string, labels prometheus.Labels, value func() int) {
		options := prometheus.GaugeOpts{Name: name, Help: help, ConstLabels: labels}
		add.NewGaugeFunc(options, func() float64 { return float64(value()) })
	}
	for _, gate := range gates {
		work := prometheus.Labels{"work": gate.Work()}
		gauge("plat_work_running", "Heavy requests that are running.", work, gate.Running)
		gauge("plat_work_waiting", "Heavy requests that are queued.", work, gate.Waiting)
	}
	gauge("plat_sequence", "The number of the last change.", nil, func() int { return int(sequence()) })

	requests := add.NewCounterVec(prometheus.CounterOpts{
		Name: "plat_http_requests_total",
		Help: "Requests answered.",
	}, []string{"method", "route", "status"})
	durations := add.NewHistogramVec(prometheus.HistogramOpts{
		Name:    "plat_http_request_duration_seconds",
		Help:    "Time to answer.",
		Buckets: prometheus.ExponentialBuckets(0.00025, 4, 10),
	}, []string{"method", "route"})
	tiles := add.NewCounterVec(prometheus.CounterOpts{
		Name: "plat_tiles_total",
		Help: "Tiles served.",
	}, []string{"cache"})

	return &Metrics{
		Handler:    promhttp.HandlerFor(registry, promhttp.HandlerOpts{}),
		add:        add,
		requests:   requests,
		durations:  durations,
		tileHits:   tiles.WithLabelValues("hit"),
		tileMisses: tiles.WithLabelValues("miss"),
	}
}

// AddGauge adds one whose value is read at each request.
func (m *Metrics) AddGauge(name, help string, value func() float64) {
	m.add.NewGaugeFunc(prometheus.GaugeOpts{Name: name, Help: help}, value)
}

// CountTile counts one that was served.
func (m *Metrics) CountTile(cached bool) {
	if cached {
		m.tileHits.Inc()
	} else {
		m.tileMisses.Inc()
	}
}

// Recorder returns the function that counts one route's requests.
func (m *Metrics) Recorder(method, route string) func(status int, took time.Duration) {
	// Looked up once, and only for a route that is used.
	duration := sync.OnceValue(func() prometheus.Observer { return m.durations.WithLabelValues(method, route) })
	succeeded := sync.OnceValue(func() prometheus.Counter { return m.requests.WithLabelValues(method, route, "200") })
	return func(status int, took time.Duration) {
		duration().Observe(took.Seconds())
		if status == http.StatusOK {
			succeeded().Inc()
		} else {
			m.requests.WithLabelValues(method, route, strconv.Itoa(status)).Inc()
		}
	}
}
