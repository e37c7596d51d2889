package api

import (
	"net/http"
	"strings"

	"plat/api/internal/call"
	"plat/api/internal/problem"
	"plat/features"
)

type nodeDocument struct {
	Name      string `json:"name"`
	Self      bool   `json:"self"`
	Leader    bool   `json:"leader"`
	KeepsLog  bool   `json:"keepsLog"`
	Reachable bool   `json:"reachable"`
	Ready     bool   `json:"ready"`
	Sequence  uint64 `json:"sequence"`
	Lag       uint64 `json:"lag"`
	Problem   string `json:"problem,omitempty"`
}

func (s *Server) describeCluster(c *call.Call) error {
	c.SetHeader("Cache-Control", "no-store")
	status := s.db.Cluster()
	if status == nil {
		return c.SendJSON(object{"clustered": false, "sequence": s.db.Sequence(), "nodes": []nodeDocument{}})
	}
	var nodes []nodeDocument
	for _, node := range status.Nodes {
		nodes = append(nodes, nodeDocument{
			Name:      node.Name,
			Self:      node.Name == status.Self.Name,
			Leader:    node.Name == status.Leader,
			KeepsLog:  node.KeepsLog,
			Reachable: node.Reachable,
			Ready:     node.Ready,
			Sequence:  node.Sequence,
			Lag:       node.Lag,
			Problem:   node.Problem,
		})
	}
	return c.SendJSON(object{
		"clustered": true,
		"id":        status.Self.Cluster,
		"sequence":  status.Self.Sequence,
		"quorum":    status.Quorum,
		"leader":    status.Leader,
		"log":       object{"entries": status.LogEntries, "bytes": status.LogBytes},
		"nodes":     nodes,
	})
}

// synced is for a write that reads first, and so must see what other nodes have acknowledged.
func (s *Server) synced(handle call.Handler) call.Handler {
	return func(c *call.Call) error {
		if err := s.db.Sync(c.Context); err != nil {
			return err
		}
		return handle(c)
	}
}

// sendNodeReadiness keeps a node without a majority ready, since its reads go on.
func sendNodeReadiness(c *call.Call, status *features.ClusterStatus) error {
	self := status.Self
	if self.Ready {
		return c.SendJSON(object{"status": "ok", "quorum": status.Quorum, "lag": self.Lag, "sequence": self.Sequence})
	}
	// Anyone may ask, and the cause can name files.
	what, _, _ := strings.Cut(self.Problem, ": ")
	return problem.New(http.StatusServiceUnavailable, "the node is not ready: %s (lag %d, quorum %t); /cluster has more",
		what, self.Lag, status.Quorum)
}

func (s *Server) addClusterGauges() {
	gauge := func(name, help string, value func(*features.ClusterStatus) uint64) {
		s.metrics.AddGauge("plat_cluster_"+name, help, func() float64 { return float64(value(s.db.Cluster())) })
	}
	gauge("quorum", "1 while this node hears of a leader with a majority.",
		func(status *features.ClusterStatus) uint64 { return oneIf(status.Quorum) })
	gauge("ready", "1 while this node has caught up and has no problem.",
		func(status *features.ClusterStatus) uint64 { return oneIf(status.Self.Ready) })
	gauge("lag", "Entries of the log that this node knows of and has not applied.",
		func(status *features.ClusterStatus) uint64 { return status.Self.Lag })
	gauge("log_bytes", "The size of the log, without the object store.",
		func(status *features.ClusterStatus) uint64 { return status.LogBytes })
	gauge("nodes_reachable", "Nodes that this one hears from, itself included.", countReachable)
}

func countReachable(status *features.ClusterStatus) (count uint64) {
	for _, node := range status.Nodes {
		count += oneIf(node.Reachable)
	}
	return count
}

func oneIf(holds bool) uint64 {
	if holds {
		return 1
	}
	return 0
}
