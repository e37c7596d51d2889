// Package problem decides the HTTP status of an error, by its kind and never by its text.
package problem

import (
	"context"
	"errors"
	"net/http"

	"plat/internal/fault"
)

// StatusClientLeft is for the log; nobody is there to receive it.
const StatusClientLeft = 499

// httpStatus is the kind of an error that only HTTP has.
type httpStatus int

func (s httpStatus) Error() string { return http.StatusText(int(s)) }

// New returns an error that is answered with the given status.
func New(status int, format string, args ...any) error {
	return fault.New(httpStatus(status), format, args...)
}

// statuses is in order of precedence, for an error of several kinds.
var statuses = [...]struct {
	kind   error
	status int
}{
	{fault.ErrDamaged, http.StatusInternalServerError},
	{fault.ErrNoSpace, http.StatusInsufficientStorage},
	{fault.ErrUnavailable, http.StatusServiceUnavailable},
	{fault.ErrTooLarge, http.StatusRequestEntityTooLarge},
	{fault.ErrInvalid, http.StatusBadRequest},
	{fault.ErrNotFound, http.StatusNotFound},
	{fault.ErrPrecondition, http.StatusPreconditionFailed},
	{context.DeadlineExceeded, http.StatusGatewayTimeout},
	{context.Canceled, StatusClientLeft},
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

// Document is an error as RFC 9457 has it.
type Document struct {
	Type   string `json:"type"`
	Title  string `json:"title"`
	Status int    `json:"status"`
	Detail string `json:"detail"`
}

// Describe returns the answer to an error.
func Describe(err error) Document {
	status := statusOf(err)
	return Document{Type: "about:blank", Title: http.StatusText(status), Status: status, Detail: err.Error()}
}
