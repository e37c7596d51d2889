//go:build linux

package main

import (
	"bytes"
	"flag"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"math/rand/v2"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"syscall"
	"testing"
	"time"
)

var kills = flag.Int("kills", 10, "how many times to kill the server")

func TestKillsLoseNoWriteAndTearNoImport(t *testing.T) {
	const writers, size = 4, 3000
	dir := t.TempDir()
	rng := rand.New(rand.NewPCG(1, 1))
	p := start(t, dir)
	for _, name := range []string{"edited", "replaced", "appended"} {
		p.must("PUT", "/collections/"+name+"/items", polygons(1, size, 0))
	}
	// Each worker writes ever higher tags. After a kill, its data has the last one acknowledged, or the next.
	type worker struct {
		write        func(tag int) int
		stored       func() []int
		acknowledged int
	}
	var workers []*worker
	for name, method := range map[string]string{"replaced": "PUT", "appended": "POST"} {
		workers = append(workers, &worker{
			write: func(tag int) int {
				status, _ := p.call(method, "/collections/"+name+"/items", polygons(1, size, tag))
				return status
			},
			stored: func() []int {
				tags := p.tags(name)
				if len(tags) != size {
					t.Fatalf("%s has %d features", name, len(tags))
				}
				return slices.Compact(slices.Collect(maps.Values(tags)))
			},
		})
	}
	for id := 1; id <= writers; id++ {
		workers = append(workers, &worker{
			write: func(tag int) int {
				status, _ := p.call("PUT", fmt.Sprint("/collections/edited/items/", id), polygons(id, 1, tag))
				return status
			},
			stored: func() []int { return []int{p.tags("edited")[id]} },
		})
	}
	for round := range *kills {
		var running sync.WaitGroup
		for _, w := range workers {
			running.Go(func() {
				for w.write(w.acknowledged+1)/100 == 2 {
					w.acknowledged++
				}
			})
		}
		time.Sleep(time.Duration(50+rng.IntN(900)) * time.Millisecond)
		p.kill()
		running.Wait()
		p = start(t, dir)
		for i, w := range workers {
			tags := w.stored()
			if len(tags) != 1 || tags[0] != w.acknowledged && tags[0] != w.acknowledged+1 {
				t.Fatalf("kill %d: worker %d had %d acknowledged, and its data has %v",
					round, i, w.acknowledged, tags[:min(len(tags), 9)])
			}
			w.acknowledged = tags[0]
		}
		mustRun(t, "check", "--server", p.url)
	}
	if slices.ContainsFunc(workers, func(w *worker) bool { return w.acknowledged == 0 }) {
		t.Error("a worker never wrote")
	}
}

func TestSIGTERMFinishesARunningUpload(t *testing.T) {
	dir := t.TempDir()
	p := start(t, dir)
	feed, err := http.Get(p.url + "/changes") //nolint:noctx // The server ends it.
	check(t, err)
	defer func() { _ = feed.Body.Close() }()
	body, sender := io.Pipe()
	go func() {
		_, _ = sender.Write(polygons(1, 20000, 0)) // More than sockets buffer, so the server has begun.
		_ = p.Process.Signal(syscall.SIGTERM)
		_, _ = io.Copy(io.Discard, feed.Body)
		_, _ = sender.Write(polygons(20001, 1, 0))
		_ = sender.Close()
	}()
	response, err := http.Post(p.url+"/collections/c/items", "", body) //nolint:noctx // As above.
	check(t, err)
	check(t, response.Body.Close())
	check(t, p.Wait())
	if response.StatusCode != 201 || len(start(t, dir).tags("c")) != 20001 {
		t.Errorf("status %d; log: %s", response.StatusCode, &p.log)
	}
}

func TestADamagedPageIsReportedAndNeverServed(t *testing.T) {
	dir := t.TempDir()
	p := start(t, dir)
	p.must("PUT", "/collections/c/items", polygons(1, 2000, 0))
	p.must("PUT", "/collections/d/items", polygons(1, 1, 0))
	sound := p.must("GET", "/collections/c/export?f=ndjson", nil)
	check(t, p.Process.Signal(syscall.SIGTERM))
	check(t, p.Wait())
	paths, _ := tables(dir)
	table, err := os.ReadFile(paths[0])
	check(t, err)
	table[len(table)/2] ^= 1
	check(t, os.WriteFile(paths[0], table, 0o600))

	mustFail(t, "c: page", "check", "--data", dir)
	p = start(t, dir)
	refused := 0
	for id := 1; id <= 2000; id += 7 {
		status, answer := p.call("GET", fmt.Sprint("/collections/c/items/", id), nil)
		feature, _, _ := bytes.Cut(answer, []byte(`,"links"`))
		if status == 500 && bytes.Contains(answer, []byte("damaged")) {
			refused++
		} else if status != 200 || !bytes.Contains(sound, feature) {
			t.Fatalf("feature %d: %d %.200s", id, status, answer)
		}
	}
	if status, _ := p.call("GET", "/collections/c/export", nil); refused == 0 || refused > 30 || status == 200 {
		t.Errorf("%d features were refused, and the export has status %d", refused, status)
	}
	mustFail(t, "", "backup", "--server", p.url, "-o", filepath.Join(t.TempDir(), "backup"))
	p.must("PUT", "/collections/c/items", polygons(1, 2000, 1))
	eventually(t, "the damaged table goes", func() bool {
		present, _ := os.ReadFile(paths[0])
		return !bytes.Contains(present, table[len(table)/2:][:100])
	})
	mustRun(t, "check", "--server", p.url)
}

func TestALostHeadIsReportedAndItsPagesAreKept(t *testing.T) {
	dir := t.TempDir()
	mustRun(t, "import", "--data", dir, "../../examples/countries.geojson")
	paths, _ := tables(dir)
	table, err := os.ReadFile(paths[0])
	check(t, err)
	at := bytes.Index(table, []byte("ccountries\x00"))
	table[at] = 'b'
	check(t, os.WriteFile(paths[0], table, 0o600))
	mustFail(t, "may be missing", "check", "--data", dir)
	table[at] = 'c'
	check(t, os.WriteFile(paths[0], table, 0o600))
	if report := mustRun(t, "check", "--data", dir); report != "countries: ok, 177 features\n" {
		t.Errorf("once mended: %s", report)
	}
}

// onDisk counts blocks, since the write buffers are sparse files.
func onDisk(dir string) (bytes int64) {
	_ = filepath.WalkDir(dir, func(path string, _ fs.DirEntry, _ error) error {
		if info, err := os.Stat(path); err == nil {
			bytes += info.Sys().(*syscall.Stat_t).Blocks * 512
		}
		return nil
	})
	return bytes
}

func TestSpaceComesBack(t *testing.T) {
	dir := t.TempDir()
	file := polygons(1, 8000, 0)
	p := start(t, dir)
	p.must("PUT", "/collections/c/items", file)
	first := onDisk(dir)
	for range 20 {
		p.must("PUT", "/collections/c/items", file)
	}
	eventually(t, "the space of replaces", func() bool { return onDisk(dir) < 3*first })
	for id := 1; id <= 1500; id++ {
		p.must("PUT", fmt.Sprint("/collections/c/items/", id), polygons(id, 1, 1))
	}
	eventually(t, "the space of edits", func() bool { return onDisk(dir) < 2*first })
	p.must("DELETE", "/collections/c", nil)
	eventually(t, "the space of a drop", func() bool { return onDisk(dir) < first/4 })
}

func TestAFullDiskRefusesWritesAndRecovers(t *testing.T) {
	disk := t.TempDir()
	if err := syscall.Mount("tmpfs", disk, "tmpfs", 0, "size=128m"); err != nil {
		t.Skipf("a small disk cannot be mounted here: %v", err)
	}
	t.Cleanup(func() { _ = syscall.Unmount(disk, syscall.MNT_DETACH) })
	p := start(t, filepath.Join(disk, "data"))
	file := polygons(1, 8000, 0)
	stored, status := 0, 201
	for ; status == 201; stored++ {
		status, _ = p.call("PUT", fmt.Sprint("/collections/c", stored, "/items"), file)
	}
	missing, _ := p.call("GET", fmt.Sprint("/collections/c", stored-1), nil)
	if status != 507 || stored < 3 || missing != 404 {
		t.Fatalf("import %d has status %d, and its collection %d", stored, status, missing)
	}
	// Another program takes all the rest, once Badger has cleared up: in the midst of a table, that would end the process.
	eventually(t, "the folder keeps still", func() bool {
		before := onDisk(disk)
		time.Sleep(1500 * time.Millisecond) // Its merging starts up to a second late.
		return onDisk(disk) == before
	})
	filler := filepath.Join(disk, "filler")
	_ = os.WriteFile(filler, make([]byte, 128<<20), 0o600)
	status, answer := p.call("PUT", "/collections/c0/items/1", polygons(1, 1, 1))
	if status != 507 || len(p.tags("c1")) != 8000 {
		p.kill()
		t.Fatalf("a write to a full disk: %d %s; the server logged: %s", status, answer, &p.log)
	}
	check(t, os.Remove(filler))
	p.must("DELETE", "/collections/c1", nil)
	p.must("DELETE", "/collections/c2", nil)
	eventually(t, "an import succeeds", func() bool {
		status, _ := p.call("PUT", "/collections/again/items", file)
		return status == 201
	})
	p.must("PUT", "/collections/c0/items/1", polygons(1, 1, 1))
	mustRun(t, "check", "--server", p.url)
}
