package kv

import (
	"errors"
	"math/rand/v2"
	"syscall"
	"testing"
	"time"

	"plat/internal/fault"
)

// limitDescriptors leaves the process no spare file descriptor until restore is called.
func limitDescriptors(t *testing.T) (restore func()) {
	var usual syscall.Rlimit
	check(t, syscall.Getrlimit(syscall.RLIMIT_NOFILE, &usual))
	check(t, syscall.Setrlimit(syscall.RLIMIT_NOFILE, &syscall.Rlimit{Cur: 3, Max: usual.Max}))
	restore = func() { check(t, syscall.Setrlimit(syscall.RLIMIT_NOFILE, &usual)) }
	t.Cleanup(restore)
	return restore
}

func TestACommitWithoutSpareDescriptorsIsRefusedAndReadsGoOn(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	s := open(t, t.TempDir())
	m := model{}
	check(t, s.Commit(m.batch(rng, 100, 1000)))
	restore := limitDescriptors(t)
	if err := s.Commit(model{}.batch(rng, 500, 30_000)); !errors.Is(err, fault.ErrUnavailable) {
		t.Errorf("the commit gave %v", err)
	}
	if err := s.Drop([]byte("a")); !errors.Is(err, fault.ErrUnavailable) {
		t.Errorf("the drop gave %v", err)
	}
	m.expect(t, s, "meanwhile")
	restore()
	check(t, s.Commit(m.batch(rng, 500, 30_000)))
	m.expect(t, s, "afterwards")
}

// The descriptors may run out after they were counted. Badger is then left with no write buffer.
func TestAFailedSwitchOfBuffersIsNoDamage(t *testing.T) {
	s, err := Open(t.TempDir(), Options{Logger: quiet})
	check(t, err)
	m := model{"z": noise(200_000)}
	check(t, s.Commit(m.batch(rand.New(rand.NewPCG(1, 1)), 100, 1000)))
	var filler Batch
	filler.Set([]byte("z"), m["z"])
	check(t, s.ballast.cover(1<<30, mostBufferBytes))

	restore := limitDescriptors(t)
	s.writing.Lock()
	for err == nil {
		_, err = s.commitRunning(&filler, 0)
	}
	s.writing.Unlock()
	if _, err := s.Get([]byte("z"), nil); !errors.Is(err, fault.ErrUnavailable) || errors.Is(err, ErrDamaged) {
		t.Errorf("a read gave %v", err)
	}
	if err := s.Compact(); !errors.Is(err, fault.ErrUnavailable) {
		t.Errorf("a compaction gave %v", err)
	}
	restore()
	for tries := 0; tries < 500 && s.Verify() != nil; tries++ {
		time.Sleep(10 * time.Millisecond) // Badger tries its flush again each second.
	}
	m.expect(t, s, "once there are descriptors again")
	check(t, s.Commit(&filler))
	check(t, s.Close())
}
