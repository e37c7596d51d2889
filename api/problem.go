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

// httpStatus is the kind of an error that only HTTP has.
type httpStatus int

func (s httpStatus) Error() string { return http.StatusText(int(s)) }

func statusError(status int, format string, args ...any) error {
	return fault.New(httpStatus(status), format, args...)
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
	{context.DeadlineExceeded, http.StatusGatewayTimeout},
	{context.Canceled, statusClientLeft},
}

func statusOf(err error) int {
	if status, ok := errors.AsType[httpStatus](err); ok {
		return int(status)
	}
	for _, s := range statuses {
		if errors.Is(err, s.kind) {
			return s.status
		}
	}
	return http.StatusInternalServerError
}

// conclude answers with the call's error, if it has one. whole is false if part of another answer has gone already.
func (c *call) conclude() (status int, whole bool) {
	if c.err == nil {
		return c.Writer.Status(), true
	}
	status, detail, header := statusOf(c.err), c.err.Error(), c.Writer.Header()
	if c.Writer.Written() {
		return status, false
	}
	for _, name := range [...]string{"ETag", "Link", "Content-Encoding", "Content-Disposition", "Content-Crs"} {
		header.Del(name)
	}
	switch status {
	case http.StatusServiceUnavailable:
		header.Set("Retry-After", "2")
	case http.StatusGatewayTimeout:
		detail = fmt.Sprintf("the query ran past its limit of %v; narrow it, or raise --query-timeout", c.server.options.QueryTimeout)
	}
	if c.sendJSON(status, "application/problem+json", problem{"about:blank", http.StatusText(status), status, detail}) == nil && status != http.StatusRequestTimeout {
		c.linger()
	}
	return status, true
}
