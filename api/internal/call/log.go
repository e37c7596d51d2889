package call

import (
	"log/slog"
	"net/http"
	"time"
)

// log leaves out the query string, which may hold a token.
func (c *Call) log(status int, took time.Duration, err error) {
	logger := c.service.Logger
	level := c.logLevel(status)
	if !logger.Enabled(c.Context, level) {
		return
	}
	attrs := []slog.Attr{
		slog.String("method", c.Request.Method),
		slog.String("path", c.Request.URL.Path),
		slog.Int("status", status),
		slog.Int("bytes", max(c.Writer.Size(), 0)),
		slog.Float64("seconds", float64(took.Microseconds())/1e6),
		slog.String("client", c.service.Guard.Client(c.Request)),
	}
	if err != nil {
		attrs = append(attrs, slog.String("error", err.Error()))
	}
	logger.LogAttrs(c.Context, level, "request", attrs...)
}

func (c *Call) logLevel(status int) slog.Level {
	switch status {
	case http.StatusInternalServerError, http.StatusInsufficientStorage:
		return slog.LevelError
	case http.StatusUnauthorized, http.StatusForbidden, http.StatusGatewayTimeout:
		return slog.LevelInfo
	}
	if c.needs.Privileged() && !c.routine {
		return slog.LevelInfo
	}
	return slog.LevelDebug
}
