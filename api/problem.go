package api

import (
	"context"
	"errors"
	"fmt"
	"net/http"

	"plat/internal/fault"
)

// problem is an error as RFC 9457 has it.
type problem struct {
	Type   string `json:"type"`
	Title  string `json:"title"`
	Status int    `json:"status"`
	Detail string `json:"detail"`
}

func (p *problem) Error() string { return p.Detail }

// statusError is for the errors that only HTTP has.
func statusError(status int, format string, args ...any) error {
	return &problem{Status: status, Detail: fmt.Sprintf(format, args...)}
}

// statusClientLeft is for the log; nobody is there to receive it.
const statusClientLeft = 499

var statuses = [...]struct {
	kind   error
	status int
}{
	{fault.ErrDamaged, http.StatusInternalServerError},
	{fault.ErrNoSpace, http.StatusInsufficientStorage},
	{fault.ErrTooLarge, http.StatusRequestEntityTooLarge},
	{fault.ErrInvalid, http.StatusBadRequest},
	{fault.ErrNotFound, http.StatusNotFound},
	{fault.ErrPrecondition, http.StatusPreconditionFailed},
	{context.Canceled, statusClientLeft},
}

func statusOf(err error) int {
	if p, ok := errors.AsType[*problem](err); ok {
		return p.Status
	}
	for _, s := range statuses {
		if errors.Is(err, s.kind) {
			return s.status
		}
	}
	return http.StatusInternalServerError
}

// fail answers with the error. If part of another answer has been sent, it
// breaks the connection, so that the client cannot take that part for the whole.
func (c *call) fail(err error) {
	status := statusOf(err)
	if status == http.StatusInternalServerError {
		c.server.options.Logger.Error("request failed", "path", c.Request.URL.Path, "error", err)
	}
	if c.Writer.Written() {
		panic(http.ErrAbortHandler)
	}
	for _, name := range [...]string{"ETag", "Content-Encoding", "Content-Disposition", "Content-Crs"} {
		c.Writer.Header().Del(name)
	}
	_ = c.sendJSON(status, "application/problem+json", problem{"about:blank", http.StatusText(status), status, err.Error()})
}
