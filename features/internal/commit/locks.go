package commit

import (
	"context"
	"sync"

	"golang.org/x/sync/semaphore"
)

// The weights of a lock.
const (
	shared    = 1
	exclusive = 1 << 30
)

// nameLocks has a reader-writer lock for each collection name in use. Small
// writes share it; whoever prepares a revision outside the write path holds it alone.
type nameLocks struct {
	mu    sync.Mutex
	inUse map[string]*nameLock
}

type nameLock struct {
	*semaphore.Weighted
	users int
}

func (l *nameLocks) lock(ctx context.Context, name string, weight int64) (unlock func(), err error) {
	lock := l.use(name, +1)
	if err := lock.Acquire(ctx, weight); err != nil {
		l.use(name, -1)
		return nil, err
	}
	return func() {
		lock.Release(weight)
		l.use(name, -1)
	}, nil
}

func (l *nameLocks) use(name string, users int) *nameLock {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.inUse == nil {
		l.inUse = map[string]*nameLock{}
	}
	lock := l.inUse[name]
	if lock == nil {
		lock = &nameLock{Weighted: semaphore.NewWeighted(exclusive)}
		l.inUse[name] = lock
	}
	lock.users += users
	if lock.users == 0 {
		delete(l.inUse, name)
	}
	return lock
}
