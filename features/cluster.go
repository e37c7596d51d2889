package features

import (
	"context"
	"crypto/tls"
	"log/slog"

	"plat/features/internal/cluster"
	"plat/internal/fault"
)

// ClusterOptions make a database one node of a cluster; see docs/cluster.md. [Open] returns at once, and the node
// joins in the background. Reads never wait for the network. A write returns once a majority has synced it and this
// node has applied it; if it fails for want of a majority, its error says whether it may yet take effect.
type ClusterOptions struct {
	// Listen is the HOST:PORT at which the other nodes reach the NATS server inside this one.
	// Bind is where that listens, if it differs.
	Listen, Bind string
	// Peers has the Listen of the 3 or 5 nodes that keep the log. It is the same on all nodes.
	Peers []string
	// URLs has those of an outside NATS, to use in place of the three fields above.
	URLs []string
	// Monitor is the URL of that NATS's monitoring port, by which its sync setting is checked.
	Monitor string
	// Token is the nodes' secret. It may be empty only if every address is loopback.
	Token string
	// TLS, unless nil, has this node's certificate and the authorities that sign the others'.
	TLS *tls.Config
	// TrimBytes is the least history, 64 MiB by default, at which the log is trimmed.
	TrimBytes int64
}

// Check refuses options that [Open] would, without touching a folder.
func (o *ClusterOptions) Check() error { return (*cluster.Options)(o).Check() }

// ClusterStatus is a cluster as one node sees it.
type ClusterStatus struct {
	Self ClusterNode
	// Nodes has those that keep the log, and any other that was just heard from, by name.
	Nodes []ClusterNode
	// Quorum is set while a majority has a leader. Leader is then its name or, with an outside NATS, that of a server.
	Quorum bool
	Leader string
	// LogEntries and LogBytes tell what the log holds.
	LogEntries, LogBytes uint64
}

// ClusterNode is what a node last said of itself.
type ClusterNode struct {
	Name string
	// Cluster is the id of its cluster, or empty until it has joined one.
	Cluster   string
	KeepsLog  bool
	Reachable bool
	// Ready is set once it has caught up, and while it has no problem of its own.
	Ready bool
	// Sequence is the last change that it has applied, and Lag the entries of the log that it knows to be waiting.
	Sequence, Lag uint64
	// Problem is why it is not ready.
	Problem string
}

func (db *DB) startNode(options *ClusterOptions, log *slog.Logger) (err error) {
	if err := db.committer.Writable(); err != nil {
		return err
	}
	config := cluster.Config{Options: cluster.Options(*options), Dir: db.dir, Logger: log}
	db.node, err = cluster.Start(config, db.committer, db.performLogged)
	return err
}

// Cluster returns nil unless the database was opened as a node. It never waits for the network.
func (db *DB) Cluster() *ClusterStatus {
	if db.node == nil {
		return nil
	}
	s := db.node.Status()
	status := &ClusterStatus{
		Self:       ClusterNode(s.Self),
		Quorum:     s.Quorum,
		Leader:     s.Leader,
		LogEntries: s.LogEntries,
		LogBytes:   s.LogBytes,
	}
	for _, node := range s.Nodes {
		status.Nodes = append(status.Nodes, ClusterNode(node))
	}
	return status
}

// Sync returns once snapshots show every write that any node had answered before the call. It is for a write
// that depends on a read. On a node it needs a majority, and on a lone database it does nothing.
func (db *DB) Sync(ctx context.Context) error {
	if db.node == nil {
		return nil
	}
	return db.node.Sync(ctx)
}

// Refused gets one error if a node finds that it can never join, as when its folder is another cluster's.
func (db *DB) Refused() <-chan error {
	if db.node == nil {
		return nil
	}
	return db.node.Refused()
}

// IsNodeFolder reports whether the folder is that of a node, however it was opened.
// A write to it without [Options.Cluster] makes it a lone database for good.
func (db *DB) IsNodeFolder() bool {
	state := db.committer.Acquire()
	defer state.Release()
	return cluster.IsMember(db.dir, state.Mark())
}

// LeaveCluster makes a node's folder a lone database, which can then start a new cluster.
// The data stays, and the folder's copy of the log goes. The database must not have been opened as a node.
func (db *DB) LeaveCluster() error {
	if db.node != nil {
		return fault.Invalid("a running node cannot leave its cluster")
	}
	return cluster.Leave(db.dir)
}
