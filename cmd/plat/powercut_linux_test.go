package main

import (
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"plat/cmd/plat/internal/powercut"
)

var (
	cutRuns  = flag.Int("cut-runs", 1, "how many times to run the power-cut workload, each with the next seed")
	cutSeed  = flag.Uint64("cut-seed", 1, "the first seed of the power cuts")
	cutShare = flag.Float64("cut-share", 0.008, "the share of the moments at which to cut the power")
	cutKeep  = flag.String("cut-keep", "", "a folder in which to keep what each failing power cut left")
)

// TestPowerCutsLoseNoWriteAndTearNoImport records a folder's whole life, and opens what a
// power cut would have left at moments along the way: around syncs, and after acknowledgements.
func TestPowerCutsLoseNoWriteAndTearNoImport(t *testing.T) {
	for run := range *cutRuns {
		seed := *cutSeed + uint64(run)
		t.Run(fmt.Sprint("seed", seed), func(t *testing.T) {
			root := t.TempDir()
			dir := filepath.Join(root, "data")
			held := prepareFolder(t, dir, seed)
			c := &cutter{t: t, rng: rand.New(rand.NewPCG(seed, 0)), met: map[string]int{}}
			c.ledger.acknowledgeWorld(held)
			c.watch(root)
			w := &workload{t: t, cutter: c, dir: dir, seed: seed}
			w.run()
			t.Logf("%d cuts at %d kinds of moment; %d failed", c.cuts, len(c.met), c.failed)
			// A write buffer that is flushed makes one table, so the others come from merges.
			if made := c.met["imports: a sync of data/badger/.sst"] / 2; made < 10 {
				t.Errorf("the imports made only %d tables", made)
			}
		})
	}
}

// prepareFolder leaves no folder, an empty one or one of format 1, by turns, and returns what it holds.
func prepareFolder(t *testing.T, dir string, seed uint64) world {
	switch seed % 3 {
	case 1:
		return nil
	case 2:
		check(t, os.Mkdir(dir, 0o700))
		return nil
	}
	twin := t.TempDir()
	for _, each := range []string{dir, twin} {
		check(t, os.CopyFS(each, os.DirFS("testdata/format1/data")))
	}
	p := start(t, twin)
	defer p.kill()
	held, err := readWorld(p)
	check(t, err)
	return held
}

func withoutDigits(r rune) rune {
	if '0' <= r && r <= '9' {
		return -1
	}
	return r
}

// cutter chooses the moments to cut at, and tests what each cut leaves.
type cutter struct {
	t      *testing.T
	disk   *powercut.Disk
	ledger ledger

	mu    sync.Mutex
	rng   *rand.Rand
	phase string
	// met counts the moments of each kind.
	met          map[string]int
	cuts, failed int
	// interrupt is called when the starts and ends of syncs have counted down to 0.
	interrupt func()
	countdown int
}

// watch records a folder from now on. No program may be running.
func (c *cutter) watch(root string) {
	disk, err := powercut.NewDisk(root)
	check(c.t, err)
	c.t.Cleanup(disk.Close)
	disk.AtSync = c.atSync
	c.disk = disk
}

func (c *cutter) atSync(path string) {
	c.offer("a sync of " + strings.Map(withoutDigits, path))
	c.mu.Lock()
	defer c.mu.Unlock()
	c.countdown--
	if c.countdown == 0 {
		c.interrupt()
	}
}

// interruptSoon has interrupt called at one of the next syncs.
func (c *cutter) interruptSoon(interrupt func()) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.interrupt = interrupt
	c.countdown = 1 + c.rng.IntN(120)
}

// moveToImage goes on with what a cut would leave now, and returns its root. No program may be running.
func (c *cutter) moveToImage() string {
	image, err := c.disk.Partial(c.rng)
	check(c.t, err)
	if c.rng.IntN(2) == 0 {
		image = c.disk.Synced()
	}
	root := c.t.TempDir()
	check(c.t, image.Write(root))
	c.watch(root)
	return root
}

func (c *cutter) begin(phase string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.phase = phase
}

// offer may cut the power now. A kind of moment is less likely to be taken the more often it has come.
func (c *cutter) offer(moment string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	kind := c.phase + ": " + moment
	c.met[kind]++
	weight := max(6/float64(c.met[kind]), 0.5)
	if c.rng.Float64() < *cutShare*weight {
		c.cut(kind, c.rng.IntN(2) == 0)
	}
}

// insist cuts the power now, and loses all that was not synced.
func (c *cutter) insist(moment string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.cut(c.phase+": "+moment, false)
}

func (c *cutter) cut(kind string, partial bool) {
	c.cuts++
	name := fmt.Sprintf("cut %d, %s, partial=%v", c.cuts, kind, partial)
	var image powercut.Image
	var err error
	promises := c.ledger.during(func() {
		image = c.disk.Synced()
		if partial {
			image, err = c.disk.Partial(c.rng)
		}
	})
	// A check may tidy the folder, so a server must also be able to come first.
	checkFirst := c.rng.IntN(2) == 0
	if err == nil {
		err = c.examine(image, promises, checkFirst)
	}
	if err == nil {
		return
	}
	c.failed++
	c.t.Errorf("%s: %v", name, err)
	if *cutKeep != "" {
		kept := filepath.Join(*cutKeep, fmt.Sprint(filepath.Base(c.t.Name()), "-cut", c.cuts))
		c.t.Log(kept, errors.Join(os.MkdirAll(kept, 0o700), image.Write(kept)))
	}
}

// examine opens an image as its owner would once the power is back.
func (c *cutter) examine(image powercut.Image, promises promises, checkFirst bool) error {
	root, err := os.MkdirTemp("", "plat-cut-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(root) }()
	if err := image.Write(root); err != nil {
		return err
	}
	dir := filepath.Join(root, "data")
	if checkFirst && isDataFolder(dir) {
		if out, ok := run(c.t, "check", "--data", dir); !ok {
			return fmt.Errorf("check, before any start: %s", out)
		}
	}
	p, err := tryLaunch(c.t, exec.CommandContext(c.t.Context(), binary, serveArgs(dir)...))
	if err != nil {
		return err
	}
	defer p.kill()
	found, err := readWorld(p)
	if err != nil {
		return err
	}
	if err := promises.keptBy(found); err != nil {
		return err
	}
	if status, answer := p.call("PUT", "/collections/after/items", padded(1, 2, 0)); status/100 != 2 {
		return fmt.Errorf("a write after the cut: %d %s", status, answer)
	}
	p.kill()
	if out, ok := run(c.t, "check", "--data", dir); !ok {
		return fmt.Errorf("check: %s", out)
	}
	return nil
}
