package cluster

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"plat/features/internal/cluster/ledger"
	"plat/features/internal/commit"
	"plat/features/internal/layer"
)

// errOtherData is the cause of a refusal.
var errOtherData = errors.New("the cluster already has other data")

// enter returns the place in the log of a folder that was in no cluster. One with data must be the cluster's seed.
func (n *Node) enter(ctx context.Context, l *ledger.Ledger, latest *base) (place uint64, err error) {
	own, err := n.ownSeed(ctx)
	if err != nil {
		return 0, refusal{err}
	}
	if own.Sequence == 0 {
		return placeOf(firstIndex, allDone), nil
	}
	if latest.Seed.Sequence == own.Sequence && latest.Seed.Digest == own.Digest {
		return latest.Seed.Place, nil
	}
	err = errOtherData
	if latest.index == firstIndex {
		place, err = n.sow(ctx, l, latest, own)
	}
	if errors.Is(err, errOtherData) {
		return 0, refusal{fmt.Errorf("the folder %s has data of its own, and %w; Plat does not merge them. "+
			"Its data is unchanged. To join, name an empty folder with --data, "+
			"and bring collections over with plat export and plat import", n.config.Dir, err)}
	}
	return place, err
}

// sow makes the folder's data the cluster's, unless an entry may have given that some.
func (n *Node) sow(ctx context.Context, l *ledger.Ledger, latest *base, own seed) (place uint64, err error) {
	seeded, err := n.backUp(ctx, l, latest)
	if err != nil {
		return 0, err
	}
	for index := uint64(firstIndex + 1); ; index++ {
		entry, err := l.Get(ctx, index)
		if errors.Is(err, ledger.ErrNotFound) {
			own.Place = placeOf(index, allDone)
			seeded.Seed = own
			seeded.Place = own.Place
			err = seeded.publish(ctx, l, ledger.After(index-1))
			if !errors.Is(err, ledger.ErrConflict) {
				return own.Place, err
			}
			entry, err = l.Get(ctx, index)
		}
		if err != nil {
			return 0, err
		}
		m, err := decodeMessage(entry.Data)
		if err == nil && m.kind == baseKind {
			return 0, ledger.ErrConflict // The next try compares the two seeds.
		}
		if err != nil || mayCreate(m) {
			return 0, errOtherData
		}
	}
}

// mayCreate is false of edits that need a collection, and so do nothing to a cluster that has none.
func mayCreate(m message) bool {
	changes, err := decodeEdits(m.body, 0, func() uint64 { return 1 })
	creates := func(c commit.Change) bool { return c.Generation != 0 }
	return m.kind != editsKind || m.object != "" || err != nil || slices.ContainsFunc(changes, creates)
}

func (n *Node) ownSeed(ctx context.Context) (seed, error) {
	state := n.committer.Acquire()
	defer state.Release()
	layers, err := state.Layers()
	if err != nil {
		return seed{}, err
	}
	digest, err := layer.Digest(ctx, layers)
	return seed{Sequence: state.Sequence(), Digest: digest}, err
}
