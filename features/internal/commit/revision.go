package commit

import (
	"context"

	"plat/features/internal/layer"
	"plat/internal/geometry/geo"
)

// Revision is a collection's next state while it is prepared outside the write
// path: an import, or a rebuilt index. Other writes to the collection wait until it ends.
type Revision struct {
	// Place is as for a [Change].
	Place uint64

	committer *Committer
	name      string
	base      *State
	unlock    func()
	// draft is nil until one is started, and again once it is installed.
	draft *layer.Draft
}

// Begin starts a revision of a collection that need not exist. The caller must End it.
func (c *Committer) Begin(ctx context.Context, name string) (*Revision, error) {
	if err := c.Writable(); err != nil {
		return nil, err
	}
	unlock, err := c.locks.lock(ctx, name, exclusive)
	if err != nil {
		return nil, err
	}
	// A checkpoint in the meantime would take the same revision number.
	if l := c.current.Load().layers[name]; l != nil && l.UnstoredBytes() > 0 {
		if err := c.checkpointNow(ctx); err != nil {
			unlock()
			return nil, err
		}
	}
	return &Revision{committer: c, name: name, base: c.Acquire(), unlock: unlock}, nil
}

// Exists reports whether there is a collection of the name, damaged or not.
func (r *Revision) Exists() bool { return r.base.layers[r.name] != nil }

// Extend starts a draft that has the collection's features.
func (r *Revision) Extend() (*layer.Draft, error) {
	old, err := r.base.Layer(r.name)
	if err != nil {
		return nil, err
	}
	r.draft = old.Revise()
	return r.draft, nil
}

// Replace starts an empty draft that has the collection's settings.
func (r *Revision) Replace() *layer.Draft {
	r.draft = layer.NewDraft(r.committer.backing, r.name, r.committer.NewGeneration())
	if old := r.base.layers[r.name]; old != nil {
		r.draft.Inherit(old)
	}
	return r.draft
}

// Install commits the draft. Watchers are told what it touched, or which settings alone it changed.
func (r *Revision) Install(ctx context.Context, touched []geo.Geometry, settings layer.Settings) (Outcome, error) {
	change := Change{
		Op:         install,
		Collection: r.name,
		Settings:   settings,
		Place:      r.Place,
		prepared:   r.draft,
		touched:    touched,
	}
	r.draft.RenewIDs()
	outcome, err := r.committer.submitAlone(ctx, &change)
	if err != nil {
		return Outcome{}, err
	}
	r.draft = nil
	outcome.Created = !r.Exists()
	return outcome, nil
}

// End removes what a draft that was not installed has written, and lets other writes go on.
func (r *Revision) End() {
	defer r.unlock()
	defer r.base.Release()
	c := r.committer
	if r.draft == nil {
		return
	}
	if c.Failure() != nil {
		return // The head may have reached the disk; the next start decides.
	}
	written := r.draft.Written()
	c.backing.DeleteFirst(written.Keys)
	_ = c.backing.DeleteLeftovers() // If not now, then before the next commit.
	written.Keys = nil
	c.reclaimer.discard(written)
}
