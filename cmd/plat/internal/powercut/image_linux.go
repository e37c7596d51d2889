package powercut

import (
	"bytes"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
)

// blockBytes is the unit in which unsynced writes survive or not.
const blockBytes = 4096

// Image is what a power cut left: each file's contents by path, with nil for a directory.
type Image map[string][]byte

// Synced returns what is left if all that was not synced is lost.
func (d *Disk) Synced() Image {
	d.mu.Lock()
	defer d.mu.Unlock()
	image := Image{}
	image.addSynced("", d.top)
	return image
}

func (image Image) addSynced(path string, dir *node) {
	for name, n := range dir.synced.names {
		child := filepath.Join(path, name)
		if n.dir {
			image[child] = nil
			image.addSynced(child, n)
		} else {
			image[child] = n.syncedContent()
		}
	}
}

func (n *node) syncedContent() []byte {
	if n.synced.content == nil {
		return []byte{}
	}
	return n.synced.content
}

// Partial returns what is left if some of what was not synced survives. Names and sizes
// change in order, up to a random moment; blocks of data survive in any order.
func (d *Disk) Partial(rng *rand.Rand) (Image, error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if err := d.noteLayout(); err != nil {
		return nil, err
	}
	moment := d.history[len(d.history)-1]
	if rng.IntN(2) == 0 {
		moment = d.history[rng.IntN(len(d.history))]
	}
	image := Image{}
	for _, path := range slices.Sorted(maps.Keys(moment)) {
		content, err := moment[path].survivor(rng)
		if err != nil {
			return nil, err
		}
		image[path] = content
	}
	return image, nil
}

func (e entry) survivor(rng *rand.Rand) ([]byte, error) {
	n := e.node
	if n.dir {
		return nil, nil
	}
	if e.sync != n.synced.number {
		return n.syncedContent(), nil // It was synced after the entry's moment.
	}
	content := make([]byte, e.size)
	copy(content, n.synced.content[:e.intact])
	if e.shrinks != n.shrinks {
		return content, nil // What it has now was written after a truncation that is lost.
	}
	written, err := n.content()
	if err != nil {
		return nil, err
	}
	share := [...]float64{0, 0.5, 0.9, 1}[rng.IntN(4)]
	for at := 0; at < min(len(written), len(content)); at += blockBytes {
		if rng.Float64() < share {
			copy(content[at:], written[at:min(at+blockBytes, len(written))])
		}
	}
	return content, nil
}

// Write builds the image in a folder that exists.
func (image Image) Write(root string) error {
	for _, path := range slices.Sorted(maps.Keys(image)) {
		if err := writeEntry(filepath.Join(root, path), image[path]); err != nil {
			return err
		}
	}
	return nil
}

func writeEntry(path string, content []byte) error {
	if content == nil {
		return os.Mkdir(path, 0o700)
	}
	// Write buffers are mostly zeros, which need not be written.
	if err := os.WriteFile(path, bytes.TrimRight(content, "\x00"), 0o600); err != nil {
		return err
	}
	return os.Truncate(path, int64(len(content)))
}
