package cluster

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"
)

// meetPeers holds back a keeper's JetStream until its peers are known to be of the same cluster.
// JetStream would let any server vote, and would take the copy of another cluster's log for one of its own.
func (n *Node) meetPeers(ctx context.Context, member membership) error {
	if !n.config.keepsLog() {
		return nil
	}
	n.view.setProblem("it is waiting to meet a majority of --cluster-peers; at the first start, all of them")
	b, err := n.inside(n.config.Listen+"-meeting", "").Start()
	if err != nil {
		return err
	}
	defer b.Close()
	ctx, stop := context.WithCancel(ctx)
	var gossiping sync.WaitGroup
	defer gossiping.Wait()
	defer stop()
	gossiping.Go(func() { n.gossip(ctx, b) })
	for pause(ctx, retryTime/5) {
		if met, err := n.weighPeers(member); met || err != nil {
			return err
		}
	}
	return ctx.Err()
}

// weighPeers reports whether enough of them agree with this node, and fails if most do not.
func (n *Node) weighPeers(member membership) (met bool, err error) {
	own := n.config.keptWith()
	same, undecided, other := 1, 0, 0
	for _, peer := range n.view.heardLately() {
		switch {
		case peer.Name == n.config.Listen || !slices.Contains(own, peer.Name):
		case !slices.Equal(peer.Peers, own):
			other++
			err = fmt.Errorf("--cluster-peers must be the same on all nodes, but on %s it is %s",
				peer.Name, strings.Join(peer.Peers, ","))
		case peer.Cluster == "":
			undecided++
		case peer.Cluster == member.Cluster || member.Cluster == "":
			same++
		default:
			other++
			err = n.foreign()
		}
	}
	majority := len(own)/2 + 1
	if other >= majority {
		return false, err
	}
	enough := majority
	if member.Cluster == "" {
		enough = len(own) // Or empty folders would start a new log while the keeper of the old one is away.
	}
	return same >= majority || (same+undecided >= enough && other == 0), nil
}
