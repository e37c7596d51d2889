package kv

import (
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/dgraph-io/badger/v4"

	"plat/internal/store/kv/atrest"
)

// While Badger starts or stops it answers no read, so a view of its files stands in. No commit
// is made meanwhile, and so the view stays true. But a merge may end, and cut the tables that
// it has replaced to nothing. A read of one then faults, and is tried again once the state has settled.

// canStandIn is false where a mapped file cannot be deleted.
const canStandIn = runtime.GOOS != "windows"

// restingView is a view whose reads survive the loss of a mapped file.
type restingView struct{ *atrest.View }

func (v restingView) Get(key []byte, use func(value []byte) error) (found bool, err error) {
	defer catchFault(debug.SetPanicOnFault(true), &err)
	return v.View.Get(key, use)
}

func (v restingView) Each(from []byte, visit func(key, value []byte) bool) (err error) {
	defer catchFault(debug.SetPanicOnFault(true), &err)
	return v.View.Each(from, visit)
}

// catchFault must be deferred, with the setting to restore.
func catchFault(panicOnFault bool, err *error) {
	debug.SetPanicOnFault(panicOnFault)
	cause := recover()
	if cause == nil {
		return
	}
	if _, isFault := cause.(interface{ Addr() uintptr }); !isFault {
		panic(cause)
	}
	*err = fmt.Errorf("%w: a table was cut short while it was read", errPanicked)
}

func (s *Store) openView() (*restingView, error) {
	view, err := atrest.Open(s.engine, *s.expected)
	if err != nil {
		return nil, err
	}
	return &restingView{view}, nil
}

// openStandIn returns a view of a running Badger's files, or nil if they will not keep still.
func (s *Store) openStandIn() *restingView {
	if !canStandIn || s.running == nil {
		return nil
	}
	for range 3 {
		if view, err := s.tryStandIn(); err == nil && view != nil {
			return view
		}
	}
	return nil
}

func (s *Store) tryStandIn() (view *restingView, err error) {
	defer catchFault(debug.SetPanicOnFault(true), &err)
	view, err = s.openView()
	if err != nil {
		return nil, err
	}
	// Badger deletes a table or a log only after its manifest has changed.
	if view.Outdated() {
		view.Close()
		return nil, nil
	}
	return view, nil
}

// setSource changes what reads use, and closes the view that they used. It needs writing and pin.
func (s *Store) setSource(resting *restingView, running *badger.DB) {
	s.mu.Lock()
	old := s.resting
	s.resting = resting
	s.running = running
	s.mu.Unlock()
	if old != nil {
		old.Close()
	}
}
