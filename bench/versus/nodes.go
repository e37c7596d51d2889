package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strings"
	"time"

	"plat/bench/versus/internal/client"
	"plat/bench/versus/internal/must"
)

const keeperCount = 3

// node is a server in a cluster. Its name is the address at which the others reach it.
type node struct {
	*plat
	name string
}

// cluster is three keepers of the log, and then any readers. All are on loopback.
type cluster struct {
	ctx   context.Context
	peers []string
	nodes []*node
}

// newCluster starts the keepers on empty folders, and returns once they are ready.
func (c *contest) newCluster() *cluster {
	k := &cluster{ctx: c.ctx}
	for range keeperCount {
		k.peers = append(k.peers, freeAddress())
	}
	err := attempt(func() {
		for _, name := range k.peers {
			c.addNode(k, name)
		}
		k.awaitReady()
	})
	if err != nil {
		k.remove()
		panic(err)
	}
	return k
}

func (c *contest) addNode(k *cluster, name string) *node {
	p := c.unstarted(c.platProgram, "--cluster-listen", name, "--cluster-peers", strings.Join(k.peers, ","))
	n := &node{plat: p, name: name}
	k.nodes = append(k.nodes, n)
	n.launch()
	return n
}

// addReader returns once a node that keeps no log has caught up.
func (c *contest) addReader(k *cluster) *node {
	reader := c.addNode(k, freeAddress())
	k.awaitReady()
	return reader
}

func (k *cluster) remove() {
	for _, n := range k.nodes {
		n.kill()
		n.remove()
	}
	k.nodes = nil
}

func (n *node) kill() {
	if n.process != nil && n.process.Process != nil {
		_ = n.process.Process.Kill()
		_ = n.process.Wait()
	}
}

// eventually repeats work until it does not panic, for a minute at most.
func eventually(ctx context.Context, work func()) {
	deadline := time.Now().Add(time.Minute)
	for {
		err := attempt(work)
		if err == nil {
			return
		}
		must.Succeed(ctx.Err())
		if time.Now().After(deadline) {
			panic(err)
		}
		time.Sleep(10 * time.Millisecond)
	}
}

func (k *cluster) awaitReady() {
	for _, n := range k.nodes {
		eventually(k.ctx, func() { n.get("/readyz") })
	}
	k.leader()
}

// clusterView is the part of GET /cluster that the rows need.
type clusterView struct {
	Leader   string
	Sequence uint64
}

func (p *plat) clusterView() (view clusterView) {
	must.Succeed(json.Unmarshal(p.get("/cluster"), &view))
	return view
}

// leader waits until all nodes name the same one.
func (k *cluster) leader() *node {
	var at int
	eventually(k.ctx, func() {
		name := k.nodes[0].clusterView().Leader
		at = slices.Index(k.peers, name)
		differs := func(n *node) bool { return n.clusterView().Leader != name }
		if at < 0 || slices.ContainsFunc(k.nodes, differs) {
			panic("the nodes do not agree on a leader")
		}
	})
	return k.nodes[at]
}

// follower returns the keeper after the leader.
func (k *cluster) follower() *node {
	at := slices.Index(k.nodes, k.leader())
	return k.nodes[(at+1)%keeperCount]
}

// awaitChange returns once each node serves a collection as of that change or a later one.
func (k *cluster) awaitChange(collection string, sequence any) {
	path := fmt.Sprintf("/collections/%s/items?limit=1&after=%v", collection, sequence)
	for _, n := range k.nodes {
		eventually(k.ctx, func() { n.get(path) })
	}
}

// catchUp returns once each node has applied what any had.
func (k *cluster) catchUp(collection string) {
	var last uint64
	for _, n := range k.nodes {
		last = max(last, n.clusterView().Sequence)
	}
	k.awaitChange(collection, last)
}

// sameExport returns the nodes' export, and panics unless all have the same bytes.
func (k *cluster) sameExport(collection string) []byte {
	k.catchUp(collection)
	first := k.nodes[0].export(collection)
	for _, n := range k.nodes[1:] {
		if !bytes.Equal(first, n.export(collection)) {
			panic(fmt.Sprintf("the nodes %s and %s differ in %s", k.nodes[0].name, n.name, collection))
		}
	}
	return first
}

// put returns the number of the change that it made.
func (p *plat) put(path string, body io.Reader) (sequence string) {
	_, header := p.exchange(http.MethodPut, path, body)
	return header.Get("Plat-Sequence")
}

// spread returns sessions that go to each of the nodes in turn.
func spread(request func(n int) []byte, nodes ...*node) client.Connector {
	opened := 0
	return func() client.Session {
		opened++
		return client.Sessions(nodes[opened%len(nodes)].address, request, "")()
	}
}
