package main

import (
	"math/rand/v2"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/anishathalye/porcupine"
)

// election is long enough for the others to choose a new leader, and take writes.
const election = 12 * time.Second

// faults each harm one node of a busy cluster, and then mend it.
var faults = map[string]func(*cluster, *rand.Rand){
	"kill the leader": func(c *cluster, _ *rand.Rand) {
		victim := c.leader()
		victim.kill()
		time.Sleep(election)
		victim.start()
	},
	"kill all": func(c *cluster, _ *rand.Rand) {
		for _, n := range c.nodes {
			n.kill()
		}
		c.startAll()
	},
	"pause": func(c *cluster, rng *rand.Rand) {
		victim := c.victim(rng)
		check(c.t, victim.cmd.Process.Signal(syscall.SIGSTOP))
		time.Sleep(election)
		check(c.t, victim.cmd.Process.Signal(syscall.SIGCONT))
	},
	"partition": func(c *cluster, rng *rand.Rand) {
		c.isolated.Store(c.victim(rng))
		time.Sleep(election)
		c.isolated.Store(nil)
	},
	"wipe": func(c *cluster, rng *rand.Rand) {
		victim := c.victim(rng)
		victim.kill()
		check(c.t, os.RemoveAll(victim.dir))
		victim.start()
	},
	"kill in an import": func(c *cluster, rng *rand.Rand) {
		file := string(polygons(1, 8000, rng.IntN(100)))
		receiver := c.victim(rng)
		started := time.Now()
		receiver.must("PUT", "/collections/imported/items", file)
		took := time.Since(started)
		wait := inBackground(1, func(int) { receiver.send("POST", "/collections/imported/items", file) })
		time.Sleep(time.Duration(rng.Int64N(int64(min(took, 2*time.Second)))))
		victim := []*node{receiver, c.victim(rng)}[rng.IntN(2)]
		victim.kill()
		wait()
		victim.start()
	},
	"upload in an election": func(c *cluster, rng *rand.Rand) {
		for i, victim := range c.nodes { // One of them leads the object store.
			victim.kill()
			c.nodes[(i+1)%3].must("PUT", "/collections/imported/items", string(polygons(1, 3000, rng.IntN(100))))
			victim.start()
			c.settle()
		}
	},
	"kill in a trim": func(c *cluster, rng *rand.Rand) {
		step := []string{"storing a backup", "trimming the log"}[rng.IntN(2)]
		var before []int
		for _, n := range c.nodes {
			before = append(before, strings.Count(n.log(), step))
		}
		c.nodes[0].must("PUT", "/collections/imported/items", string(polygons(1, 8000, rng.IntN(100))))
		for deadline := time.Now().Add(2 * time.Minute); time.Now().Before(deadline); time.Sleep(2 * time.Millisecond) {
			for i, n := range c.nodes {
				if strings.Count(n.log(), step) > before[i] {
					n.kill()
					n.start()
					return
				}
			}
		}
		c.t.Errorf("no node was seen %s", step)
	},
}

// victim is the leader half the time.
func (c *cluster) victim(rng *rand.Rand) *node {
	if rng.IntN(4) == 0 {
		return c.leader()
	}
	return c.nodes[rng.IntN(len(c.nodes))]
}

// endure has clients write while harm is done, and then checks their history and compares the nodes.
func (c *cluster) endure(harm func(*rand.Rand)) {
	c.startAll()
	c.nodes[0].must("POST", "/collections/h/items", nowhere)
	c.expectAlike(c.nodes...)
	h := &history{started: time.Now()}
	stop := make(chan struct{})
	wait := inBackground(6, func(i int) { h.client(c.nodes, rand.New(rand.NewPCG(*clusterSeed, uint64(i))), stop) })
	func() {
		defer wait()
		defer close(stop)
		rng := rand.New(rand.NewPCG(*clusterSeed, 99))
		for range *clusterRounds {
			harm(rng)
		}
	}()
	c.expectAlike(c.nodes...)
	h.readAll(c.nodes[1])
	c.t.Logf("%d operations, of which %d unsure; %d more were refused for good", len(h.operations), h.unsure, h.refused)
	if verdict := h.check(); verdict != porcupine.Ok || len(h.operations) < 100 {
		c.t.Errorf("the history of %d operations is %s\n%s", len(h.operations), verdict, h.evidence())
	}
}

// settle waits until all nodes are well, and leaves the clients some time with them.
func (c *cluster) settle() {
	for _, n := range c.nodes {
		n.must("POST", "/collections/mark/items", nowhere)
		n.awaitReady()
	}
	time.Sleep(2 * time.Second)
}

func TestClusterFaults(t *testing.T) {
	slowClusterTest(t)
	for _, names := range [][]string{
		{"kill the leader", "wipe", "kill in an import", "kill all"},
		{"partition", "kill in a trim", "pause"},
		{"upload in an election"},
	} {
		t.Run(strings.Join(names, ","), func(t *testing.T) {
			t.Parallel()
			c := newCluster(t, "--cluster-trim", "256KB")
			c.endure(func(rng *rand.Rand) {
				for _, i := range rng.Perm(len(names)) {
					t.Log(names[i])
					faults[names[i]](c, rng)
					c.settle()
				}
			})
		})
	}
}

func TestClusterWithAFullDisk(t *testing.T) {
	slowClusterTest(t)
	disk := newCrampedDisk(t)
	c := newCluster(t, "--cluster-trim", "256KB")
	victim := c.nodes[0]
	victim.dir = filepath.Join(disk.root, "data")
	c.endure(func(rng *rand.Rand) {
		// The node writes meanwhile, so the filler may itself run out of room.
		filler, err := os.Create(filepath.Join(disk.root, "filler"))
		check(t, err)
		room := []int64{8 << 20, 4096}[rng.IntN(2)]
		for disk.free() > room {
			_ = syscall.Fallocate(int(filler.Fd()), 0, 0, onDisk(filler.Name())+min(disk.free()-room, 1<<20))
		}
		check(t, filler.Close())
		c.nodes[1].must("PUT", "/collections/imported/items", string(polygons(1, 3000, rng.IntN(100))))
		eventually(t, "the node turns unready", func() bool { return victim.send("GET", "/readyz", "").status != http.StatusOK })
		c.nodes[2].must("POST", "/collections/mark/items", nowhere)
		check(t, os.Remove(filler.Name()))
		victim.kill()
		victim.start()
		c.settle()
	})
}

// A read that does not wait for what the client has seen is the planted fault.
func TestClusterCheckerCatchesAStaleRead(t *testing.T) {
	slowClusterTest(t)
	c := newCluster(t)
	c.startAll()
	leader := c.leader()
	behind := c.nodes[0]
	if behind == leader {
		behind = c.nodes[1]
	}
	h := &history{started: time.Now()}
	leader.must("POST", "/collections/h/items", nowhere)
	h.do(leader, request{id: "k", verb: "put"}, "")
	h.do(behind, request{id: "k", verb: "get"}, "")
	c.isolated.Store(behind)
	defer c.isolated.Store(nil)
	h.do(leader, request{id: "k", verb: "patch"}, "")
	h.do(behind, request{id: "k", verb: "get"}, "") // It waits in vain, and is a 504.
	if verdict := h.check(); verdict != porcupine.Ok || len(h.operations) != 3 {
		t.Fatalf("before the fault, the history is %s: %v", verdict, h.operations)
	}
	h.seen = 0
	h.do(behind, request{id: "k", verb: "get"}, "")
	if verdict := h.check(); verdict != porcupine.Illegal {
		t.Errorf("with a stale read, the history is %s", verdict)
	}

	if r := behind.send("PUT", "/collections/h/items/k", nowhere); r.status != 503 || !strings.Contains(r.body, "take") {
		t.Errorf("without a majority, a write gets %d %s", r.status, r.body)
	}
	if ready := behind.must("GET", "/readyz", "").body; !strings.Contains(ready, `"quorum":false`) {
		t.Errorf("without a majority, /readyz gives %s", ready)
	}
	if metrics := behind.must("GET", "/metrics", "").body; !strings.Contains(metrics, "plat_cluster_quorum 0") {
		t.Error("the metrics show a quorum")
	}
}
