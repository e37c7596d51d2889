package main

import (
	"os"
	"path/filepath"
	"syscall"
	"testing"
	"time"
)

// crampedDisk is a small file system that another program fills.
type crampedDisk struct {
	t    *testing.T
	root string
}

func newCrampedDisk(t *testing.T) crampedDisk {
	root := t.TempDir()
	if err := syscall.Mount("tmpfs", root, "tmpfs", 0, "size=160m"); err != nil {
		t.Skipf("a small disk cannot be mounted here: %v", err)
	}
	t.Cleanup(func() { _ = syscall.Unmount(root, syscall.MNT_DETACH) })
	return crampedDisk{t, root}
}

func (d crampedDisk) free() int64 {
	var stat syscall.Statfs_t
	check(d.t, syscall.Statfs(d.root, &stat))
	return int64(stat.Bavail) * stat.Bsize
}

func (d crampedDisk) leave(bytes int64) {
	filler, err := os.CreateTemp(d.root, "filler")
	check(d.t, err)
	check(d.t, syscall.Fallocate(int(filler.Fd()), 0, 0, d.free()-bytes))
	check(d.t, filler.Close())
}

// stock starts a server with a large collection between two small ones, and one edit.
func (d crampedDisk) stock() (dir string, p *process) {
	dir = filepath.Join(d.root, "data")
	p = start(d.t, dir)
	p.must("PUT", "/collections/first/items", polygons(1, 500, 0))
	p.must("PUT", "/collections/large/items", polygons(1, 50_000, 0))
	p.must("PUT", "/collections/last/items", polygons(1, 500, 0))
	p.must("PUT", "/collections/first/items/1", polygons(1, 1, 1))
	return dir, p
}

func TestAFullDiskIsNoTrap(t *testing.T) {
	for name, c := range map[string]struct {
		signal syscall.Signal
		free   int64
	}{
		"3 MB after a stop": {syscall.SIGTERM, 3 << 20},
		"3 MB after a kill": {syscall.SIGKILL, 3 << 20},
		"nothing":           {syscall.SIGTERM, 0},
	} {
		t.Run(name, func(t *testing.T) {
			disk := newCrampedDisk(t)
			dir, p := disk.stock()
			check(t, p.Process.Signal(c.signal))
			_ = p.Wait()
			disk.leave(c.free)

			elsewhere := t.TempDir()
			mustRun(t, "list", "--data", dir)
			mustRun(t, "check", "--data", dir)
			mustRun(t, "backup", "--data", dir, "-o", filepath.Join(elsewhere, "backup"))
			mustRun(t, "export", "first", "--data", dir, "-o", filepath.Join(elsewhere, "first.ndjson"))
			mustRun(t, "export", "first", "--data", dir, "-o", filepath.Join(elsewhere, "first.pmtiles"), "--max-zoom", "3")

			p = start(t, dir)
			status, answer := p.call("PUT", "/collections/first/items/2", polygons(2, 1, 2))
			edited := status/100 == 2
			if edited != (c.free > 0) || !edited && status != 507 {
				t.Errorf("an edit: %d %s", status, answer)
			}
			if status, _ := p.call("PUT", "/collections/more/items", polygons(1, 5000, 0)); status != 507 {
				t.Errorf("an import has status %d", status)
			}
			check(t, p.Process.Signal(syscall.SIGTERM))
			check(t, p.Wait())

			mustRun(t, "drop", "large", "--data", dir)
			if disk.free() < 15<<20 {
				t.Errorf("%d bytes are free after the drop", disk.free())
			}
			if report := mustRun(t, "check", "--data", dir); report != "first: ok, 500 features\nlast: ok, 500 features\n" {
				t.Errorf("after the drop: %s", report)
			}
			if tags := start(t, dir).tags("first"); tags[1] != 1 || edited && tags[2] != 2 {
				t.Errorf("the edits left the tags %d and %d", tags[1], tags[2])
			}
		})
	}
}

func TestAServerOutlivesADiskThatFillsUnderIt(t *testing.T) {
	for _, end := range []string{"drop", "stop"} {
		disk := newCrampedDisk(t)
		dir, p := disk.stock()
		// Badger's merging dies of a disk that fills while it runs, so it gets time to end.
		for free := int64(-1); free != disk.free(); time.Sleep(1200 * time.Millisecond) {
			free = disk.free()
		}
		disk.leave(0)
		if end == "drop" {
			p.must("DELETE", "/collections/large", nil)
			eventually(t, "the space of the drop", func() bool { return disk.free() > 20<<20 })
		}
		check(t, p.Process.Signal(syscall.SIGTERM))
		if err := p.Wait(); err != nil {
			t.Fatalf("%v: %.1000s", err, &p.log)
		}
		mustRun(t, "check", "--data", dir)
	}
}
