package tiles

import (
	"context"
	"time"

	"plat/features"
	"plat/index"
	"plat/internal/bridge"
	"plat/tiles/internal/thin"
)

// settlingTime is how long the preparer lets pass after a start or a large change.
// The first answers need the cores more, and another change may follow.
const settlingTime = 3 * time.Second

// preparer sketches the collections' indexes in the background: after the start, and whenever it is woken.
// A tile makes any sketch that it finds missing, so this only spares the first tiles the wait.
// A nil preparer does nothing.
type preparer struct {
	wanted chan struct{}
	cancel context.CancelFunc
	ended  chan struct{}
}

// newPreparer calls prepare once settlingTime has passed since the start or the last wake.
func newPreparer(prepare func(context.Context)) *preparer {
	ctx, cancel := context.WithCancel(context.Background())
	p := &preparer{wanted: make(chan struct{}, 1), cancel: cancel, ended: make(chan struct{})}
	go func() {
		defer close(p.ended)
		settled := time.NewTimer(settlingTime)
		defer settled.Stop()
		for {
			select {
			case <-p.wanted:
				settled.Reset(settlingTime)
			case <-settled.C:
				prepare(ctx)
			case <-ctx.Done():
				return
			}
		}
	}()
	return p
}

func (s *Service) sketchAll(ctx context.Context) {
	for _, tree := range plainIndexes(s.db) {
		thin.Prepare(ctx, tree, nil)
	}
	// Priorities are read from pages, which only an open snapshot keeps.
	snapshot := s.db.Snapshot()
	defer snapshot.Close()
	for _, c := range readable(snapshot) {
		if priorities, err := bridge.PrioritiesOf(ctx, c); err == nil && priorities != nil {
			thin.Prepare(ctx, c.Index(), priorities)
		}
	}
}

// plainIndexes returns the trees of the collections that have no priorities.
// They outlive their snapshot, since they are wholly in memory.
func plainIndexes(db *features.DB) (trees []*index.Tree) {
	snapshot := db.Snapshot()
	defer snapshot.Close()
	for _, c := range readable(snapshot) {
		if c.Info().PriorityProperty == "" {
			trees = append(trees, c.Index())
		}
	}
	return trees
}

func readable(snapshot *features.Snapshot) (list []*features.Collection) {
	for _, name := range snapshot.Names() {
		if c, err := snapshot.Collection(name); err == nil {
			list = append(list, c)
		}
	}
	return list
}

func (p *preparer) wake() {
	if p == nil {
		return
	}
	select {
	case p.wanted <- struct{}{}:
	default:
	}
}

func (p *preparer) stop() {
	if p == nil {
		return
	}
	p.cancel()
	<-p.ended
}
