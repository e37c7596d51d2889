package features

import (
	"context"
	"errors"
	"log/slog"
	"sync"
	"time"

	"plat/features/internal/commit"
	"plat/features/internal/layer"
	"plat/features/internal/lookup"
	"plat/features/internal/query"
)

const (
	// While changes flow, indexes are tended this often. Without any, tendIdle finds what old snapshots left.
	tendBusy = 250 * time.Millisecond
	tendIdle = 10 * time.Second
)

// startTending keeps the indexes of indexed properties ready, and lets go
// of those whose collections have gone, until stop is called.
func (db *DB) startTending(log *slog.Logger) (stop func()) {
	ctx, cancel := context.WithCancel(context.Background())
	changed := make(chan struct{}, 1)
	unwatch := db.committer.Watch(func(commit.Event) {
		select {
		case changed <- struct{}{}:
		default:
		}
	})
	var tending sync.WaitGroup
	tending.Go(func() {
		t := tender{db: db, log: log, failed: map[failedIndex]bool{}}
		for ctx.Err() == nil {
			t.tend(ctx)
			wait(ctx, tendBusy, nil)
			wait(ctx, tendIdle, changed)
		}
	})
	return func() {
		unwatch()
		cancel()
		tending.Wait()
	}
}

// wait returns after a while, or at a signal, or when the context ends.
func wait(ctx context.Context, while time.Duration, signal <-chan struct{}) {
	select {
	case <-time.After(while):
	case <-signal:
	case <-ctx.Done():
	}
}

type tender struct {
	db  *DB
	log *slog.Logger
	// failed has the indexes whose failure has been logged.
	failed map[failedIndex]bool
}

type failedIndex struct {
	generation uint64
	recipe     lookup.Recipe
}

func (t *tender) tend(ctx context.Context) {
	state := t.db.committer.Acquire()
	defer state.Release()
	var layers []*layer.Layer
	live := map[uint64][]lookup.Recipe{}
	for _, name := range state.Names() {
		if l, err := state.Layer(name); err == nil {
			layers = append(layers, l)
			live[l.Generation()] = query.StandingRecipes(l)
		}
	}
	t.db.indexes.Settle(live)
	for _, l := range layers {
		for _, recipe := range live[l.Generation()] {
			t.ready(ctx, l, recipe)
		}
	}
}

func (t *tender) ready(ctx context.Context, l *layer.Layer, recipe lookup.Recipe) {
	index, err := t.db.indexes.Get(ctx, l, recipe)
	which := failedIndex{l.Generation(), recipe}
	if index != nil || ctx.Err() != nil || t.failed[which] {
		return
	}
	t.failed[which] = true
	if err == nil {
		err = errors.New("it does not fit in memory")
	}
	t.log.Warn("an indexed property has no index, so queries on it scan",
		"collection", l.Name(), "index", recipe.Name(), "error", err)
}
