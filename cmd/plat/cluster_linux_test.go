package main

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go"

	"plat/internal/geometry/geotest"
)

// loneFolder makes a folder with an import and an edit.
func loneFolder(t *testing.T, dir string, tag int) (export string) {
	p := start(t, dir)
	defer p.kill()
	p.must("PUT", "/collections/old/items", polygons(1, 2000, tag))
	p.must("DELETE", "/collections/old/items/7", nil)
	return string(p.must("GET", "/collections/old/export", nil))
}

// writeEveryWay makes each kind of change, through each node in turn.
func (c *cluster) writeEveryWay() {
	turn := 0
	for _, w := range []struct {
		method, path, body string
		status             int
		answer             string
	}{
		{"PUT", "/a/items?indexed-properties=tag", string(polygons(1, 30_000, 1)), 201, `"count":30000`},
		{"POST", "/a/items", string(polygons(29_991, 20, 2)), 200, `"replaced":10`},
		{"POST", "/a/items", `{"type":"Point","coordinates":[1,2,3]}`, 201, ""},
		{"PATCH", "/a/items/30011", `{"geometry":{"coordinates":[4,5]}}`, 204, ""},
		{"PATCH", "/a/items/5", `{"properties":{"tag":null,"new":1}}`, 204, ""},
		{"PUT", "/a/items/huge", `{"type":"Feature","geometry":null,"properties":{"text":"` + strings.Repeat("x", 2<<20) + `"}}`, 201, ""},
		{"DELETE", "/a/items/6", "", 204, ""},
		{"DELETE", "/a/items/6", "", 404, "no feature"},
		{"PATCH", "/a", `{"title":"","index":"kdb","indexedProperties":null}`, 200, `"kdb"`},
		{"PATCH", "/a", `{"timeProperty":"none"}`, 400, "no property"},
		{"PUT", "/a/items?time-property=none", string(polygons(1, 3, 3)), 400, "no property"},
		{"POST", "/a/repack", "", 204, ""},
		{"POST", "/a/dissolve?by=tag&filter=id<50&into=b", "", 201, `"count":2`},
		{"POST", "/c/items", nowhere, 201, ""},
		{"DELETE", "/c", "", 204, ""},
	} {
		turn++
		n := c.nodes[turn%len(c.nodes)]
		if r := n.send(w.method, "/collections"+w.path, w.body); r.status != w.status || !strings.Contains(r.body, w.answer) {
			c.t.Fatalf("%s %s: %d %.300s %v", w.method, w.path, r.status, r.body, r.err)
		}
	}
	c.expectAlike(c.nodes...)
}

func TestClusterTakesEveryWriteOnAnyNode(t *testing.T) {
	t.Parallel()
	c := newCluster(t, writeCertificate(t)...)
	c.startAll()
	if r := c.nodes[0].send("DELETE", "/collections/none", ""); r.status != 404 {
		t.Fatal(r)
	}
	// A lone folder can become the data of a cluster that has none yet, even by way of a reader.
	seed := c.newNode()
	export := loneFolder(t, seed.dir, 1)
	seed.start()
	seed.awaitReady()
	seed.kill()
	c.writeEveryWay()
	if c.nodes[2].must("GET", "/collections/old/export", "").body != export {
		t.Error("the cluster lacks the first node's data")
	}
}

// writeCertificate makes one for loopback that signs itself, and returns the flags for it.
func writeCertificate(t *testing.T) []string {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	check(t, err)
	template := &x509.Certificate{NotAfter: time.Now().Add(time.Hour), IPAddresses: []net.IP{{127, 0, 0, 1}}}
	certificate, err := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	check(t, err)
	secret, err := x509.MarshalPKCS8PrivateKey(key)
	check(t, err)
	text := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate})
	text = append(text, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: secret})...)
	file := filepath.Join(t.TempDir(), "node.pem")
	check(t, os.WriteFile(file, text, 0o600))
	return []string{"--cluster-tls-cert", file, "--cluster-tls-key", file, "--cluster-tls-ca", file}
}

func TestClusterTrimsAndTakesReaders(t *testing.T) {
	slowClusterTest(t)
	c := newCluster(t, append(writeCertificate(t), "--cluster-trim", "256KB")...)
	c.startAll()
	strangers := []*node{c.newNode(), c.newNode()}
	strangers[0].environment = []string{"PLAT_CLUSTER_TOKEN=another"}
	strangers[1].own = append(strangers[1].own, writeCertificate(t)...)
	for _, n := range strangers {
		n.start()
	}
	c.nodes[0].must("PUT", "/collections/dropped/items", string(polygons(1, 10, 0)))
	reader := c.newNode()
	reader.start()
	c.expectAlike(c.nodes[0], reader)
	reader.kill()

	c.nodes[0].must("DELETE", "/collections/dropped", "")
	for tag := range 8 {
		c.nodes[tag%3].must("PUT", "/collections/a/items", string(polygons(1, 10_000, tag)))
	}
	// Eight imports of 5 MB each leave one backup, and at most as much history.
	eventually(t, "the log and the objects are trimmed", func() bool {
		return c.nodes[0].view().Log.Entries <= 4 && onDisk(filepath.Join(c.nodes[2].dir, "nats", "jetstream", "$G")) < 16<<20
	})
	reader.start()
	c.expectAlike(append([]*node{reader}, c.nodes...)...)
	if !strings.Contains(reader.log(), "restoring") || onDisk(filepath.Join(reader.dir, "nats")) > 0 {
		t.Error("the reader should have restored a backup, and keep no log")
	}
	if nodes := c.nodes[0].view().Nodes; len(nodes) != 4 {
		t.Errorf("the cluster has the nodes %+v", nodes)
	}
	for _, n := range strangers {
		if r := n.send("GET", "/collections/a", ""); r.status != 404 || n.send("GET", "/readyz", "").status != 503 {
			t.Errorf("a node with the wrong token or certificate answers %d %s", r.status, r.body)
		}
	}
}

func TestClusterFoldersAreNeverMerged(t *testing.T) {
	slowClusterTest(t)
	c := newCluster(t)
	first, last := c.nodes[0], c.nodes[2]
	export := loneFolder(t, first.dir, 1)
	check(t, os.CopyFS(c.nodes[1].dir, os.DirFS(first.dir))) // The same data twice is no conflict.
	c.startAll()
	c.expectAlike(c.nodes...)
	backup := filepath.Join(t.TempDir(), "backup")
	check(t, os.WriteFile(backup, []byte(last.must("GET", "/backup", "").body), 0o600))

	other := c.newNode()
	otherExport := loneFolder(t, other.dir, 2)
	other.mustBeRefused("already has other data")
	if mustRun(t, "export", "old", "-o", "-", "--data", other.dir) != otherExport {
		t.Error("a refused folder has changed")
	}

	// A second cluster at the same addresses, which a reader of the first must not follow.
	reader := c.newNode()
	reader.start()
	reader.awaitReady()
	for _, n := range c.nodes {
		n.kill()
	}
	former := last.dir
	for _, n := range c.nodes {
		n.dir += "-2"
	}
	c.startAll()
	eventually(t, "the reader stops", func() bool { return strings.Contains(reader.log(), "belongs to another cluster") })
	odd := c.newNode()
	odd.cluster = &cluster{t: t, flags: []string{"--cluster-peers", first.name + "," + last.name + "," + odd.name}}
	odd.mustBeRefused("must be the same on all nodes")
	last.kill()
	last.dir, former = former, last.dir
	last.mustBeRefused("belongs to another cluster")
	other.dir = last.dir
	other.mustBeRefused("belongs to another cluster")
	mustFail(t, "is that of a node", "drop", "old", "--data", last.dir)
	mustFail(t, "is that of a node", "restore", backup, "--replace", "--data", last.dir)
	mustFail(t, "belongs to another cluster", serveArgs(last.dir, "--cluster-listen", last.bind,
		"--cluster-peers", last.bind+",127.0.0.1:1,127.0.0.1:2")...)

	restored := filepath.Join(t.TempDir(), "restored")
	mustRun(t, "restore", backup, "--data", restored)
	mustRun(t, "leave", "--data", last.dir)
	for _, dir := range []string{restored, last.dir} {
		if mustRun(t, "export", "old", "-o", "-", "--data", dir) != export {
			t.Errorf("%s lacks the cluster's data", dir)
		}
		mustRun(t, "drop", "old", "--data", dir)
	}

	// A node's folder that has taken a write alone is no longer the cluster's.
	last.dir = former
	first.must("POST", "/collections/mark/items", nowhere)
	alone := start(t, last.dir)
	alone.must("POST", "/collections/own/items", []byte(nowhere))
	alone.kill()
	last.mustBeRefused("already has other data")
	if onDisk(filepath.Join(last.dir, "nats")) > 0 {
		t.Error("a refused folder keeps the cluster's log")
	}
}

func TestClusterOnAnOutsideNATS(t *testing.T) {
	slowClusterTest(t)
	address, monitor := freeAddress(t), freeAddress(t)
	const token = "secret"
	store := t.TempDir()
	startNATS := func() *exec.Cmd {
		server := exec.CommandContext(t.Context(), geotest.Tool(t, "nats-server"), "-js", "-sd", store, "--auth", token,
			"-a", "127.0.0.1", "-p", strings.Split(address, ":")[1], "-m", strings.Split(monitor, ":")[1])
		check(t, server.Start())
		t.Cleanup(func() { _ = server.Wait() })
		return server
	}
	server := startNATS()
	c := &cluster{t: t, flags: []string{"--nats", "nats://" + address, "--nats-monitor", "http://" + monitor}}
	c.bareNode().mustBeRefused("whose token or password must be")
	for range 2 {
		n := c.bareNode()
		n.environment = []string{"PLAT_CLUSTER_TOKEN=" + token}
		c.nodes = append(c.nodes, n)
	}
	c.startAll()
	if !strings.Contains(c.nodes[0].log(), "the monitored server does not have it") {
		t.Error("there is no warning that NATS does not sync")
	}
	c.writeEveryWay()
	check(t, server.Process.Kill())
	_ = server.Wait()
	startNATS()
	c.expectAlike(c.nodes...)

	conn, err := nats.Connect(address, nats.Token(token))
	check(t, err)
	defer conn.Close()
	_, err = conn.Request("plat.log."+c.nodes[0].view().ID+".change", []byte{2}, time.Minute)
	check(t, err)
	for _, n := range c.nodes {
		eventually(t, "a newer message stops the node", func() bool { return n.send("GET", "/readyz", "").status == 503 })
		if r := n.send("POST", "/collections/a/items", nowhere); r.status != 503 || !strings.Contains(r.body, "upgrade it") {
			t.Errorf("a write gets %d %s", r.status, r.body)
		}
		n.must("GET", "/collections/a/items", "")
	}
}

func TestClusterFlagsAreChecked(t *testing.T) {
	const peers = "127.0.0.1:1,127.0.0.1:2,127.0.0.1:3"
	dir := filepath.Join(t.TempDir(), "data")
	for flags, cause := range map[string]string{
		"--cluster-listen 127.0.0.1:1":                                                        "needs both",
		"--cluster-listen 6222 --cluster-peers " + peers:                                      "HOST:PORT",
		"--cluster-listen 0.0.0.0:1 --cluster-peers " + peers:                                 "cannot reach",
		"--cluster-listen 127.0.0.1:1 --cluster-peers 127.0.0.1:1":                            "3 or 5",
		"--cluster-listen 192.0.2.1:1 --cluster-peers " + peers:                               "PLAT_CLUSTER_TOKEN",
		"--nats nats://192.0.2.1":                                                             "PLAT_CLUSTER_TOKEN",
		"--nats 127.0.0.1:1":                                                                  "takes URLs",
		"--nats nats://127.0.0.1:1 --cluster-peers " + peers:                                  "one or the other",
		"--nats nats://127.0.0.1:1 main.go":                                                   "imports no file",
		fmt.Sprint("--cluster-tls-ca x --cluster-listen 127.0.0.1:1 --cluster-peers ", peers): "needs all of",
	} {
		mustFail(t, cause, serveArgs(dir, strings.Fields(flags)...)...)
	}
	if _, err := os.Stat(dir); err == nil {
		t.Error("a refused start has made the folder")
	}
}
