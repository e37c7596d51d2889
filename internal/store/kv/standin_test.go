package kv

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"
)

func TestAStandInAnswersWhileBadgerStops(t *testing.T) {
	if !canStandIn {
		t.Skip("reads wait on this system")
	}
	s := open(t, t.TempDir())
	m := model{}
	check(t, s.Commit(m.batch(rand.New(rand.NewPCG(1, 1)), 100, 1000)))
	s.writing.Lock()
	defer s.writing.Unlock()
	s.beginStopping(s.openStandIn())
	if s.resting == nil {
		t.Fatal("nothing stands in")
	}
	m.expect(t, s, "while it stops")
	check(t, s.awaitStopped(stopPatience))
	m.expect(t, s, "once its log is gone")
}

// Badger cuts a table to nothing before it deletes it.
func TestReadingATableThatWasCutIsAnError(t *testing.T) {
	if !canStandIn {
		t.Skip("a mapped file cannot be cut on this system")
	}
	s := open(t, t.TempDir())
	var b Batch
	b.Set([]byte("key"), bytes.Repeat([]byte("v"), 1000))
	check(t, s.Commit(&b))
	check(t, s.rest(stopPatience))
	check(t, os.Truncate(filepath.Join(s.engine, "000001.sst"), 0))
	_, errGet := s.resting.Get(chunkKey([]byte("key"), 0), func([]byte) error { return nil })
	errEach := s.resting.Each(nil, func(_, _ []byte) bool { return true })
	if !errors.Is(errGet, errPanicked) || !errors.Is(errEach, errPanicked) {
		t.Errorf("got %v and %v", errGet, errEach)
	}
}
