// Package fault sorts errors into the few kinds that a caller acts on. The
// message is for the user: it names the cause, the place and the remedy.
package fault

import (
	"errors"
	"fmt"
)

// The kinds, to be tested with errors.Is.
var (
	ErrInvalid      = errors.New("invalid input")
	ErrNotFound     = errors.New("not found")
	ErrPrecondition = errors.New("precondition failed")
	ErrTooLarge     = errors.New("too large")
	ErrNoSpace      = errors.New("no space left")
	ErrDamaged      = errors.New("damaged data")
	// ErrUnavailable is a passing shortage in the process, such as of file descriptors.
	ErrUnavailable = errors.New("unavailable for now")
)

type kindError struct {
	kind, cause error
}

func (e *kindError) Error() string   { return e.cause.Error() }
func (e *kindError) Unwrap() []error { return []error{e.kind, e.cause} }

// New formats an error as fmt.Errorf does and marks it with a kind, which
// stays out of the message.
func New(kind error, format string, args ...any) error {
	return &kindError{kind: kind, cause: fmt.Errorf(format, args...)}
}

// Invalid is New for the commonest kind.
func Invalid(format string, args ...any) error {
	return New(ErrInvalid, format, args...)
}

// HasKind reports whether err is, or wraps, an error made here.
func HasKind(err error) bool {
	_, found := errors.AsType[*kindError](err)
	return found
}

// Lost is the error for a data folder of which something is missing, with the ways forward.
func Lost(dir string, cause error) error {
	return New(ErrDamaged, "the data folder %s is damaged: %w; nothing in it was deleted. "+
		"Restore a backup, or copy what is sound to a new folder with plat salvage", dir, cause)
}
