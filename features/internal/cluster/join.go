package cluster

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"plat/features/internal/cluster/bus"
	"plat/features/internal/cluster/ledger"
	"plat/internal/store/format"
)

// refusal is why a node can never join. All other errors on the way are tried again.
type refusal struct{ error }

func (r refusal) Unwrap() error { return r.error }

func (n *Node) foreign() error {
	return refusal{fmt.Errorf("the folder %s belongs to another cluster. %s", n.config.Dir, waysOut)}
}

func (n *Node) inside(name, store string) bus.Inside {
	c := &n.config
	return bus.Inside{Access: c.access(), Name: name, Address: c.Listen, Bind: c.bind(), Peers: c.Peers, Store: store}
}

func (n *Node) connect(ctx context.Context) (*bus.Bus, error) {
	c := &n.config
	if c.keepsLog() {
		return n.inside(c.Listen, filepath.Join(c.Dir, format.LogFolder)).Start()
	}
	if c.Listen != "" {
		return n.inside(c.Listen, "").Start()
	}
	urls, _ := c.urls() // They have been checked.
	outside := bus.Outside{Access: c.access(), URLs: urls, Monitor: c.Monitor}
	for {
		b, err := outside.Connect(ctx)
		if err == nil || errors.Is(err, bus.ErrRefused) {
			return b, err
		}
		n.report("it cannot reach NATS", err)
		if !pause(ctx, retryTime) {
			return nil, ctx.Err()
		}
	}
}

// join finds or founds the log, and returns the folder's place in it.
func (n *Node) join(ctx context.Context, b *bus.Bus, member membership) (place uint64, err error) {
	n.view.setProblem("it is waiting for the nodes that keep the log")
	for {
		l, err := n.tryToJoin(ctx, b, &member)
		if _, final := errors.AsType[refusal](err); final {
			return 0, err
		}
		if err == nil {
			err = l.Listen(n.inbox.put)
		}
		if err == nil {
			n.view.join(member.Cluster)
			n.joined.Store(l)
			return member.placeAt(markOf(n.committer)), nil
		}
		n.log.Debug("cannot join the cluster yet", "error", err)
		if !pause(ctx, retryTime) {
			return 0, ctx.Err()
		}
	}
}

// replicas is how many copies a log would get from this node, or 0 if it is not to create one.
func (n *Node) replicas(b *bus.Bus, member *membership) int {
	switch {
	case member.Cluster != "":
		return 0
	case n.config.Listen != "":
		return len(n.config.Peers)
	case b.ConnectedClusterName() != "":
		return 3
	}
	return 1
}

func (n *Node) tryToJoin(ctx context.Context, b *bus.Bus, member *membership) (*ledger.Ledger, error) {
	l, err := ledger.Open(ctx, b.Conn, n.replicas(b, member))
	if errors.Is(err, ledger.ErrNoLog) && member.Cluster != "" {
		// A keeper that is catching up after a wipe can say so too, and so it is not final.
		n.report("the folder belongs to another cluster, or its log is lost", fmt.Errorf("%w. %s", err, waysOut))
	}
	if err != nil {
		return nil, err
	}
	if member.Cluster != "" && member.Cluster != l.Cluster {
		return nil, n.foreign()
	}
	latest, err := latestBase(ctx, l)
	if errors.Is(err, ledger.ErrNotFound) && member.Cluster == "" {
		first := base{Place: placeOf(firstIndex, allDone)}
		_ = first.publish(ctx, l, ledger.After(0)) // Another node's is as good.
		latest, err = latestBase(ctx, l)
	}
	if err != nil {
		return nil, err
	}
	joined := *member
	joined.Peers = n.config.keptWith()
	if member.Cluster == "" {
		joined.Cluster = l.Cluster
		joined.Sequence = markOf(n.committer).Sequence
		joined.Place, err = n.enter(ctx, l, &latest)
		if err != nil {
			return nil, err
		}
	}
	if joined.Cluster != member.Cluster || !slices.Equal(joined.Peers, member.Peers) {
		if err := joined.write(n.config.Dir); err != nil {
			return nil, err
		}
	}
	*member = joined
	return l, nil
}
