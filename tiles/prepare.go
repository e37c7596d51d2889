package tiles

import (
	"context"

	"plat/features"
	"plat/index"
	"plat/tiles/internal/thin"
)

// preparer sketches the collections' indexes in the background: at the start, and whenever it is woken.
// A tile makes any sketch that it finds missing, so this only spares the first tiles the wait.
type preparer struct {
	wanted chan struct{}
	cancel context.CancelFunc
	ended  chan struct{}
}

func newPreparer(db *features.DB) *preparer {
	ctx, cancel := context.WithCancel(context.Background())
	p := &preparer{wanted: make(chan struct{}, 1), cancel: cancel, ended: make(chan struct{})}
	go func() {
		defer close(p.ended)
		for ctx.Err() == nil {
			for _, tree := range indexes(db) {
				thin.Prepare(ctx, tree)
			}
			select {
			case <-p.wanted:
			case <-ctx.Done():
			}
		}
	}()
	return p
}

// indexes returns trees that outlive their snapshot, since they are wholly in memory.
func indexes(db *features.DB) (trees []*index.Tree) {
	snapshot := db.Snapshot()
	defer snapshot.Close()
	for _, name := range snapshot.Names() {
		if c, err := snapshot.Collection(name); err == nil {
			trees = append(trees, c.Index())
		}
	}
	return trees
}

func (p *preparer) wake() {
	select {
	case p.wanted <- struct{}{}:
	default:
	}
}

func (p *preparer) stop() {
	p.cancel()
	<-p.ended
}
