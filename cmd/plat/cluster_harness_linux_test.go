package main

import (
	"bytes"
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"
)

var (
	clusterRounds = flag.Int("cluster-rounds", 0, "how many times to try each fault on a cluster; 0 skips the slow tests")
	clusterSeed   = flag.Uint64("cluster-seed", 1, "the seed of the cluster's faults and writes")
)

// slowClusterTest is for one that waits for elections, which take seconds and little work.
func slowClusterTest(t *testing.T) {
	if *clusterRounds == 0 {
		t.Skip("make test-cluster runs this")
	}
	t.Parallel()
}

var lastPort atomic.Int32

// freeAddress takes a port below those that the system hands out, so that no connection takes it during a restart.
func freeAddress(t *testing.T) string {
	// A process that another test starts meanwhile would hold the probe's socket, and so the port, until its exec.
	syscall.ForkLock.RLock()
	defer syscall.ForkLock.RUnlock()
	for range 5000 {
		address := fmt.Sprint("127.0.0.1:", 20000+(os.Getpid()*97+int(lastPort.Add(1)))%10000)
		if listener, err := net.Listen("tcp", address); err == nil {
			check(t, listener.Close())
			return address
		}
	}
	t.Fatal("no port is free")
	return ""
}

// cluster is some servers whose routes pass through relays, so that one can be cut off.
type cluster struct {
	t     *testing.T
	nodes []*node
	flags []string
	// isolated, unless nil, is the node whose routes carry nothing.
	isolated atomic.Pointer[node]
}

type node struct {
	*cluster
	// name is the address of the relay in front of bind.
	name, bind, address, dir, logFile string
	own, environment                  []string
	cmd                               *exec.Cmd
}

// newCluster lays out three keepers that differ in memory and cores. None is started.
func newCluster(t *testing.T, flags ...string) *cluster {
	c := &cluster{t: t}
	var peers []string
	for i, memory := range []string{"128MB", "512MB", "2GB"} {
		n := c.newNode()
		n.own = append(n.own, "--memory", memory)
		n.environment = append(n.environment, fmt.Sprint("GOMAXPROCS=", i+1))
		c.nodes = append(c.nodes, n)
		peers = append(peers, n.name)
	}
	c.flags = append([]string{"--cluster-peers", strings.Join(peers, ",")}, flags...)
	return c
}

func (c *cluster) bareNode() *node {
	root := c.t.TempDir()
	n := &node{cluster: c, address: freeAddress(c.t), dir: filepath.Join(root, "data"), logFile: filepath.Join(root, "log")}
	n.environment = []string{"PLAT_CLUSTER_TOKEN=$2a: a secret/with@signs"}
	c.t.Cleanup(func() {
		cmd := n.cmd
		n.kill()
		if !c.t.Failed() || cmd == nil {
			return
		}
		log := n.log()
		c.t.Logf("%s ended with %v, and logged:\n%s", n.name, cmd.ProcessState, log[max(len(log)-6000, 0):])
	})
	return n
}

func (c *cluster) newNode() *node {
	n := c.bareNode()
	n.name = freeAddress(c.t)
	n.bind = freeAddress(c.t)
	n.own = []string{"--cluster-listen", n.name, "--cluster-bind", n.bind}
	listener, err := net.Listen("tcp", n.name)
	check(c.t, err)
	c.t.Cleanup(func() { _ = listener.Close() })
	go func() {
		for {
			from, err := listener.Accept()
			if err != nil {
				return
			}
			go n.relay(from)
		}
	}()
	return n
}

// relay carries one route. It learns who has called from the name in the greeting.
func (n *node) relay(from net.Conn) {
	defer func() { _ = from.Close() }()
	to, err := net.Dial("tcp", n.bind)
	if err != nil {
		return
	}
	defer func() { _ = to.Close() }()
	var caller atomic.Pointer[string]
	caller.Store(new(""))
	cut := func() bool {
		isolated := n.isolated.Load()
		return isolated == n || isolated != nil && strings.HasPrefix(*caller.Load(), isolated.name)
	}
	done := make(chan struct{}, 2)
	carry := func(dst, src net.Conn) {
		defer func() { done <- struct{}{} }()
		buffer := make([]byte, 64<<10)
		for {
			size, err := src.Read(buffer)
			if err != nil {
				return
			}
			if src == from && *caller.Load() == "" {
				_, name, _ := bytes.Cut(buffer[:size], []byte(`"server_name":"`))
				caller.Store(new(string(name)))
			}
			for cut() { // As on a network, nothing is refused, and what was sent may yet arrive.
				time.Sleep(20 * time.Millisecond)
			}
			if _, err := dst.Write(buffer[:size]); err != nil {
				return
			}
		}
	}
	go carry(to, from)
	go carry(from, to)
	<-done
}

func (n *node) command() *exec.Cmd {
	args := append([]string{"serve", "--data", n.dir, "--listen", n.address}, n.flags...)
	cmd := exec.CommandContext(n.t.Context(), binary, append(args, n.own...)...)
	cmd.Env = append(os.Environ(), n.environment...)
	return cmd
}

func (n *node) start() {
	log, err := os.OpenFile(n.logFile, os.O_CREATE|os.O_APPEND|os.O_WRONLY, 0o600)
	check(n.t, err)
	n.cmd = n.command()
	n.cmd.Stderr = log
	check(n.t, n.cmd.Start())
	check(n.t, log.Close())
}

func (n *node) kill() {
	if n.cmd != nil {
		_ = n.cmd.Process.Kill()
		_ = n.cmd.Wait()
		n.cmd = nil
	}
}

// mustBeRefused starts the node, which must end by itself with that cause.
func (n *node) mustBeRefused(cause string) {
	n.t.Helper()
	cmd := n.command()
	timer := time.AfterFunc(time.Minute, func() { _ = cmd.Process.Kill() })
	defer timer.Stop()
	if out, err := cmd.CombinedOutput(); err == nil || !strings.Contains(string(out), cause) {
		n.t.Fatalf("the node should be refused with %q, and printed: %s", cause, out)
	}
}

func (n *node) log() string {
	text, _ := os.ReadFile(n.logFile) // It need not have been started.
	return string(text)
}

type reply struct {
	// status is 0 if the answer did not arrive whole.
	status int
	body   string
	header http.Header
	err    error
}

// Each request has a connection of its own, so that one which is refused is sure not to have arrived.
var freshClient = &http.Client{Transport: &http.Transport{DisableKeepAlives: true}}

func (n *node) send(method, path, body string, header ...string) reply {
	ctx, cancel := context.WithTimeout(n.t.Context(), time.Minute)
	defer cancel()
	request, _ := http.NewRequestWithContext(ctx, method, "http://"+n.address+path, strings.NewReader(body))
	if header != nil {
		request.Header.Set(header[0], header[1])
	}
	response, err := freshClient.Do(request)
	if err != nil {
		return reply{err: err}
	}
	defer func() { _ = response.Body.Close() }()
	answer, err := io.ReadAll(response.Body)
	if err != nil {
		return reply{err: err}
	}
	return reply{status: response.StatusCode, body: string(answer), header: response.Header}
}

// must repeats a request while there is no leader, so it must be one that can be repeated.
func (n *node) must(method, path, body string) (r reply) {
	n.t.Helper()
	eventually(n.t, method+" "+path+" on "+n.name, func() bool {
		r = n.send(method, path, body)
		return r.status != 0 && r.status != http.StatusServiceUnavailable && r.status != http.StatusGatewayTimeout
	})
	if r.status/100 != 2 {
		n.t.Fatalf("%s %s: %d %.300s", method, path, r.status, r.body)
	}
	return r
}

func (n *node) awaitReady() {
	n.t.Helper()
	n.must("GET", "/readyz", "")
}

type clusterView struct {
	ID     string
	Quorum bool
	Leader string
	Log    struct{ Entries int }
	Nodes  []struct {
		Name, Problem    string
		Ready, Reachable bool
	}
}

func (n *node) view() (v clusterView) {
	n.t.Helper()
	check(n.t, json.Unmarshal([]byte(n.must("GET", "/cluster", "").body), &v))
	return v
}

func (c *cluster) startAll() {
	c.t.Helper()
	for _, n := range c.nodes {
		n.start()
	}
	for _, n := range c.nodes {
		n.awaitReady()
	}
}

func (c *cluster) leader() (leader *node) {
	eventually(c.t, "there is a leader", func() bool {
		name := c.nodes[0].view().Leader
		for _, n := range c.nodes {
			if n.name == name {
				leader = n
			}
		}
		return leader != nil
	})
	return leader
}

const nowhere = `{"type":"Feature","geometry":null,"properties":{}}`

// expectAlike compares all that a client behind a load balancer could tell the nodes apart by.
func (c *cluster) expectAlike(nodes ...*node) {
	c.t.Helper()
	after := nodes[0].must("POST", "/collections/mark/items", nowhere).header.Get("Plat-Sequence")
	var list struct{ Collections []struct{ ID string } }
	check(c.t, json.Unmarshal([]byte(nodes[0].must("GET", "/collections", "").body), &list))
	paths := []string{"/collections?f=json"}
	for _, collection := range list.Collections {
		for _, path := range []string{
			"/collections/%s/export?f=ndjson", "/collections/%s/export?f=csv", "/collections/%s/items?limit=70",
			"/collections/%s/items?limit=3&sortby=-id", "/tiles/%s/3/4/3.mvt?v=1",
		} {
			paths = append(paths, fmt.Sprintf(path, collection.ID))
		}
	}
	for _, path := range paths {
		answers := map[string]bool{}
		for _, n := range nodes {
			r := n.must("GET", path+"&after="+after, "")
			answers[strings.ReplaceAll(r.body, n.address, "")+r.header.Get("Plat-Sequence")] = true
		}
		if len(answers) != 1 {
			c.t.Errorf("the nodes differ in %s", path)
		}
	}
}

// inBackground runs work on several goroutines, and returns a function that waits for them.
func inBackground(count int, work func(i int)) (wait func()) {
	var running sync.WaitGroup
	for i := range count {
		running.Go(func() { work(i) })
	}
	return running.Wait
}
