package cluster

import (
	"context"
	"encoding/json"
	"errors"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/nats-io/nats.go"

	"plat/features/internal/cluster/bus"
	"plat/features/internal/cluster/ledger"
)

const (
	statusSubject  = "plat.status"
	statusInterval = 500 * time.Millisecond
	// A node that has been silent for silentAfter is unreachable. One that keeps no log is then left out.
	silentAfter = 3 * time.Second
)

// Status is the cluster as one node sees it. It has the fields of the public ClusterStatus.
type Status struct {
	Self       NodeStatus
	Nodes      []NodeStatus
	Leader     string
	Quorum     bool
	LogEntries uint64
	LogBytes   uint64
}

// NodeStatus has the fields of the public ClusterNode.
type NodeStatus struct {
	Name      string
	Cluster   string
	KeepsLog  bool
	Reachable bool
	Ready     bool
	Sequence  uint64
	Lag       uint64
	Problem   string
}

// greeting is what nodes tell each other, as JSON.
type greeting struct {
	NodeStatus
	Peers []string
}

// report makes something the node's problem, and logs it if it is new.
func (n *Node) report(what string, cause error) {
	problem := what + ": " + cause.Error()
	if n.view.stall() != problem {
		n.log.Error("the node is not ready: "+what, "error", cause)
	}
	n.view.setProblem(problem)
}

// Status never waits for the network.
func (n *Node) Status() Status {
	self := NodeStatus{
		Name:      n.view.name,
		KeepsLog:  n.config.keepsLog(),
		Reachable: true,
		Sequence:  n.committer.Announced(),
		Lag:       n.inbox.behind(),
	}
	v := &n.view
	v.mu.Lock()
	defer v.mu.Unlock()
	self.Cluster = v.cluster
	switch {
	case v.problem != "":
		self.Problem = v.problem
	case !v.caughtUp:
		self.Problem = "it has not yet caught up with the log"
	default:
		self.Problem = v.copyProblem
	}
	self.Ready = self.Problem == ""

	nodes := map[string]NodeStatus{}
	for _, peer := range n.config.Peers {
		nodes[peer] = NodeStatus{Name: peer, KeepsLog: true, Sequence: v.others[peer].status.Sequence}
	}
	for name, other := range v.others {
		if time.Since(other.at) < silentAfter {
			nodes[name] = other.status.NodeStatus
		}
	}
	nodes[self.Name] = self
	s := Status{Self: self, LogBytes: v.info.Bytes}
	s.Nodes = slices.SortedFunc(maps.Values(nodes), func(a, b NodeStatus) int { return strings.Compare(a.Name, b.Name) })
	if v.info.Last > 0 {
		s.LogEntries = v.info.Last + 1 - v.info.First
	}
	if v.info.Majority && time.Since(v.infoAt) < silentAfter {
		s.Quorum = true
		s.Leader = v.info.Leader
	}
	return s
}

// isFirstReady reports whether this node is the one to do what one should do for all.
func (n *Node) isFirstReady() bool {
	s := n.Status()
	first := slices.IndexFunc(s.Nodes, func(node NodeStatus) bool { return node.Ready })
	return s.Quorum && first >= 0 && s.Nodes[first].Name == s.Self.Name
}

// gossip tells the other nodes of this one, and hears of them.
func (n *Node) gossip(ctx context.Context, b *bus.Bus) {
	v := &n.view
	_, err := b.Subscribe(statusSubject, func(m *nats.Msg) {
		var other greeting
		if json.Unmarshal(m.Data, &other) == nil {
			v.with(func() { v.others[other.Name] = heard{other, time.Now()} })
		}
	})
	if err != nil {
		n.log.Error("cannot hear from the other nodes", "error", err)
	}
	for more := true; more; more = pause(ctx, statusInterval) {
		own := greeting{NodeStatus: n.Status().Self, Peers: n.config.sortedPeers()}
		text, _ := json.Marshal(own)       // It has only text, flags and integers.
		_ = b.Publish(statusSubject, text) // The next one is soon.
		v.with(func() {
			maps.DeleteFunc(v.others, func(_ string, h heard) bool { return !h.status.KeepsLog && time.Since(h.at) > silentAfter })
		})
	}
}

// watchLog asks where the log ends, which also finds last entries that were missed.
// It fails if another cluster's log has taken the place of this one's.
func (n *Node) watchLog(ctx context.Context, b *bus.Bus) error {
	v := &n.view
	for more := true; more; more = pause(ctx, statusInterval) {
		if n.config.keepsLog() && !b.HasStore() {
			v.with(func() { v.copyProblem = "its copy of the log has failed, as on a full disk; make room, and restart it" })
		}
		info, err := n.ledger().Info(ctx)
		if errors.Is(err, ledger.ErrForeign) {
			return n.foreign()
		}
		if err != nil {
			continue
		}
		v.with(func() {
			v.info = info
			v.infoAt = time.Now()
			// A keeper that is ready must count towards the majority, or the next restart of another would lose it.
			counts := !n.config.keepsLog() || slices.Contains(info.Current, v.name)
			if v.goal == 0 && info.Majority && counts {
				v.goal = info.Last
			}
		})
		n.inbox.expect(info.Last)
	}
	return ctx.Err()
}
