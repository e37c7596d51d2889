package main

import (
	"bufio"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"plat/cmd/plat/internal/powercut"
)

// largeImport is about 9 MB of padded features: two write buffers, at the least --memory.
const largeImport = 3000

// workload takes one data folder through all that writes to it.
type workload struct {
	t      *testing.T
	cutter *cutter
	dir    string
	seed   uint64

	server *powercut.Program
	client *process
	// The writers each own the collection of their name.
	small, single, large *writer
}

func (w *workload) run() {
	w.small = w.newWriter("small", 1)
	w.single = w.newWriter("single", 2)
	w.large = w.newWriter("large", 3)
	backup := filepath.Join(w.t.TempDir(), "backup")

	w.phase("first start", w.serve, func() { w.small.replace(200) })
	w.phase("edits", func() { together(w.small.edits(15), w.single.edits(15)) })
	w.phase("checkpoint", w.awaitCheckpoint, w.small.edits(3))
	w.phase("imports", func() {
		together(w.small.edits(10), func() {
			w.large.replace(largeImport)
			w.large.edit()
			w.large.replace(largeImport)
		})
	})
	w.phase("appends", func() { w.large.add(largeImport / 2) }, func() { w.small.add(20) }, w.large.edits(3))
	check(w.t, os.WriteFile(backup, w.client.must("GET", "/backup", nil), 0o600))
	backedUp := w.look()

	// A kill leaves writes that the next start can read, though they are not on the disk.
	w.phase("kill", w.killWhileWriting, w.serve, w.catchUp, w.small.edits(3), w.single.edits(3))
	w.phase("recovery", w.killWhileWriting, w.losePower, w.serve, w.catchUp, w.small.edits(3), func() { w.small.add(20) })
	w.phase("drops", w.large.drop, w.single.drop, w.single.edits(3), w.awaitCheckpoint)
	w.phase("shutdown", w.small.edits(3), w.stop)
	w.phase("restore", func() { w.restore(backup, backedUp) })
	w.phase("after a restore", w.serve, w.catchUp, w.small.edits(3))
	w.phase("saving edits", w.restartWithFile, w.stop)
	w.phase("commands", func() {
		w.cutter.ledger.ask("large", nil)
		w.command("drop", "large")
		w.cutter.ledger.acknowledge("large", nil)
	})
}

func (w *workload) phase(name string, steps ...func()) {
	w.cutter.begin(name)
	for _, step := range steps {
		step()
	}
	w.cutter.insist("its end")
}

func together(jobs ...func()) {
	var running sync.WaitGroup
	for _, job := range jobs {
		running.Go(job)
	}
	running.Wait()
}

// record starts plat on the folder, and returns it and its output.
func (w *workload) record(args ...string) (*powercut.Program, *os.File) {
	output, input, err := os.Pipe()
	check(w.t, err)
	defer func() { _ = input.Close() }()
	program, err := w.cutter.disk.Start(input, append([]string{binary}, args...)...)
	if errors.Is(err, powercut.ErrUnsupported) {
		w.t.Skip(err)
	}
	check(w.t, err)
	w.t.Cleanup(func() {
		program.Signal(syscall.SIGKILL)
		_ = program.Wait()
		_ = output.Close()
	})
	return program, output
}

func (w *workload) command(args ...string) {
	program, output := w.record(append(args, "--data", w.dir)...)
	printed, _ := io.ReadAll(output)
	if err := program.Wait(); err != nil {
		w.t.Fatalf("plat %s: %v: %s", args, err, printed)
	}
}

func (w *workload) serve() { w.serveFiles() }

func (w *workload) serveFiles(files ...string) {
	args := serveArgs(w.dir, "--memory", "128MB", "--stall-timeout", "0")
	program, output := w.record(append(args, files...)...)
	printed := ""
	for lines := bufio.NewScanner(output); lines.Scan(); {
		if url, found := strings.CutPrefix(lines.Text(), "Plat is serving "); found {
			w.server = program
			w.client = &process{t: w.t, url: url}
			go func() { _, _ = io.Copy(io.Discard, output) }()
			return
		}
		printed += lines.Text() + "\n"
	}
	w.t.Fatalf("the server ended (%v): %s", program.Wait(), printed)
}

func (w *workload) stop() {
	w.server.Signal(syscall.SIGTERM)
	check(w.t, w.server.Wait())
}

// awaitCheckpoint pauses for long enough that the server stores its edits and reclaims space.
func (w *workload) awaitCheckpoint() { time.Sleep(2200 * time.Millisecond) }

func (w *workload) killWhileWriting() {
	w.cutter.interruptSoon(func() { w.server.Signal(syscall.SIGKILL) })
	keepWriting := func(write func() bool) func() {
		return func() {
			for write() {
				w.cutter.offer("an acknowledgement")
			}
		}
	}
	addMany := func() bool { return w.large.tryAdd(largeImport / 6) }
	together(keepWriting(w.small.tryEdit), keepWriting(addMany))
	w.server.Signal(syscall.SIGKILL) // In case a write was refused.
	_ = w.server.Wait()
}

func (w *workload) losePower() { w.dir = filepath.Join(w.cutter.moveToImage(), "data") }

// look returns what the server holds, which must be what was promised.
func (w *workload) look() world {
	found, err := readWorld(w.client)
	check(w.t, err)
	check(w.t, w.cutter.ledger.during(func() {}).keptBy(found))
	return found
}

// catchUp tells the writers what their collections hold.
func (w *workload) catchUp() {
	found := w.look()
	for _, each := range []*writer{w.small, w.single, w.large} {
		each.now = found[each.name]
	}
}

func (w *workload) restore(backup string, holds world) {
	w.cutter.ledger.askWorld(holds)
	w.command("restore", backup, "--replace")
	w.cutter.ledger.acknowledgeWorld(holds)
}

// restartWithFile has serve replace an edited collection, which may happen only once its copy is there.
func (w *workload) restartWithFile() {
	file := filepath.Join(w.t.TempDir(), "small.geojson")
	check(w.t, os.WriteFile(file, padded(1, 1, 0), 0o600))
	after := w.look()
	after["small-edited"] = after["small"]
	after["small"] = state{"1": 0}
	w.stop()
	w.cutter.ledger.ask("small-edited", after["small-edited"])
	w.cutter.ledger.askWorld(after)
	w.serveFiles(file)
	w.cutter.ledger.acknowledgeWorld(after)
}

// writer changes one collection, and gives each write a higher tag.
type writer struct {
	workload *workload
	name     string
	rng      *rand.Rand
	tag      int
	now      state
}

func (w *workload) newWriter(name string, stream uint64) *writer {
	return &writer{workload: w, name: name, rng: rand.New(rand.NewPCG(w.seed, stream))}
}

// try reports whether the write was acknowledged.
func (w *writer) try(method, path string, body []byte, next state) bool {
	ledger := &w.workload.cutter.ledger
	ledger.ask(w.name, next)
	status, answer := w.workload.client.call(method, "/collections/"+w.name+path, body)
	if status == 0 {
		return false
	}
	if status/100 != 2 {
		w.workload.t.Errorf("%s %s%s: %d %s", method, w.name, path, status, answer)
		return false
	}
	ledger.acknowledge(w.name, next)
	w.now = next
	return true
}

func (w *writer) must(acknowledged bool) {
	if !acknowledged {
		w.workload.t.Errorf("write %d to %s failed", w.tag, w.name)
	}
	w.workload.cutter.offer("an acknowledgement")
}

// tryPut writes n features over those of base.
func (w *writer) tryPut(method string, base state, first, n int) bool {
	w.tag++
	next := state{}
	maps.Copy(next, base)
	for id := first; id < first+n; id++ {
		next[strconv.Itoa(id)] = w.tag
	}
	return w.try(method, "/items", padded(first, n, w.tag), next)
}

// tryEdit puts or deletes one feature.
func (w *writer) tryEdit() bool {
	id := 1 + w.rng.IntN(len(w.now)+3)
	path := fmt.Sprint("/items/", id)
	next := maps.Clone(w.now)
	if _, exists := w.now[strconv.Itoa(id)]; exists && w.rng.IntN(4) == 0 {
		delete(next, strconv.Itoa(id))
		return w.try("DELETE", path, nil, next)
	}
	if w.now == nil {
		return w.tryPut("POST", nil, id, 1)
	}
	w.tag++
	next[strconv.Itoa(id)] = w.tag
	return w.try("PUT", path, padded(id, 1, w.tag), next)
}

// tryAdd appends features, of which about half replace others.
func (w *writer) tryAdd(n int) bool { return w.tryPut("POST", w.now, max(len(w.now)-n/2, 1), n) }

func (w *writer) edit()         { w.must(w.tryEdit()) }
func (w *writer) add(n int)     { w.must(w.tryAdd(n)) }
func (w *writer) replace(n int) { w.must(w.tryPut("PUT", nil, 1, n)) }
func (w *writer) drop()         { w.must(w.try("DELETE", "", nil, nil)) }

func (w *writer) edits(n int) func() {
	return func() {
		for range n {
			w.edit()
		}
	}
}

// padded returns n points with ids from first on. Each takes 3 KB on disk, and little time to parse.
func padded(first, n, tag int) (text []byte) {
	random := rand.NewChaCha8([32]byte{byte(tag), byte(tag >> 8)})
	rng := rand.New(random)
	noise := make([]byte, 2250)
	for id := first; id < first+n; id++ {
		_, _ = random.Read(noise)
		text = fmt.Appendf(text, `{"type":"Feature","id":%d,"properties":{"tag":%d,"pad":"`, id, tag)
		text = base64.StdEncoding.AppendEncode(text, noise)
		text = fmt.Appendf(text, `"},"geometry":{"type":"Point","coordinates":[%v,%v]}}`+"\n", rng.Float64(), rng.Float64())
	}
	return text
}

// readWorld asks a server for all that it holds.
func readWorld(p *process) (world, error) {
	var list struct{ Collections []struct{ ID string } }
	if err := p.getJSON("/collections", &list); err != nil {
		return nil, err
	}
	found := world{}
	for _, c := range list.Collections {
		var page struct {
			Features []struct {
				ID         json.RawMessage
				Properties struct{ Tag int }
			}
		}
		path := "/collections/" + c.ID + "/items?limit=10000"
		if c.ID == "large" {
			path += "&properties=tag" // Its padding is slow to parse.
		}
		if err := p.getJSON(path, &page); err != nil {
			return nil, err
		}
		tags := state{}
		for _, f := range page.Features {
			tags[string(f.ID)] = f.Properties.Tag
		}
		if len(tags) != len(page.Features) {
			return nil, fmt.Errorf("%s has an id twice", c.ID)
		}
		found[c.ID] = tags
	}
	return found, nil
}

func (p *process) getJSON(path string, into any) error {
	status, answer := p.call("GET", path, nil)
	if status != 200 {
		return fmt.Errorf("GET %s: %d %.300s", path, status, answer)
	}
	return json.Unmarshal(answer, into)
}
