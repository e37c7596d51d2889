package powercut

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
	"syscall"
)

// Disk records what is durable under a root folder, across any number of programs.
type Disk struct {
	root string
	// AtSync, unless nil, is called as each sync starts and as it ends, while the
	// thread that asked for it is stopped. It is given the path from the root.
	AtSync func(path string)

	mu    sync.Mutex
	top   *node
	nodes map[uint64]*node
	// history has the layouts since a directory was last synced, oldest first.
	history []layout
	// started counts the syncs that have started.
	started int
}

// node is a file or directory, whatever its name.
type node struct {
	// file stays open, so that the node can be read once it is removed and its inode is not used again.
	file *os.File
	dir  bool
	// synced is the latest sync that has ended.
	synced snapshot
	// shrinks counts the truncations that cut something off. No sync has followed
	// those that left only the first intact bytes of what was synced.
	shrinks, intact int
	size            int
}

// snapshot is a node as a sync found it. It never changes.
type snapshot struct {
	number  int
	content []byte
	names   map[string]*node
}

// layout is the names and sizes of one moment, by path.
type layout map[string]entry

type entry struct {
	node                  *node
	size, shrinks, intact int
	// sync is the number of the node's latest sync.
	sync int
}

// NewDisk starts to record a folder, and takes all that it holds to be durable.
func NewDisk(root string) (*Disk, error) {
	root, err := filepath.EvalSymlinks(root)
	if err != nil {
		return nil, err
	}
	d := &Disk{root: root, nodes: map[uint64]*node{}}
	d.top, err = d.nodeAt(root)
	if err != nil {
		return nil, err
	}
	if err := d.noteLayout(); err != nil {
		return nil, err
	}
	for _, n := range d.nodes {
		s, err := d.startSync(n)
		if err != nil {
			return nil, err
		}
		n.synced = s
		n.intact = len(s.content)
	}
	return d, nil
}

// Close releases the files.
func (d *Disk) Close() {
	for _, n := range d.nodes {
		_ = n.file.Close()
	}
}

func (d *Disk) nodeAt(path string) (*node, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	info, err := file.Stat()
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	inode := info.Sys().(*syscall.Stat_t).Ino
	n := d.nodes[inode]
	if n == nil {
		n = &node{file: file, dir: info.IsDir()}
		d.nodes[inode] = n
	} else {
		_ = file.Close()
	}
	n.resize(int(info.Size()))
	return n, nil
}

func (n *node) resize(size int) {
	if size < n.size {
		n.shrinks++
		n.intact = min(n.intact, size)
	}
	n.size = size
}

func (n *node) content() ([]byte, error) {
	info, err := n.file.Stat()
	if err != nil {
		return nil, err
	}
	content := make([]byte, info.Size())
	read, err := n.file.ReadAt(content, 0)
	if err != nil && err != io.EOF {
		return nil, err
	}
	return content[:read], nil
}

// names lists a directory. It leaves out what another thread removes meanwhile.
func (d *Disk) names(dir *node) (map[string]*node, error) {
	path := descriptorPath(os.Getpid(), uint64(dir.file.Fd()))
	entries, err := os.ReadDir(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	names := map[string]*node{}
	for _, each := range entries {
		n, err := d.nodeAt(filepath.Join(path, each.Name()))
		if errors.Is(err, fs.ErrNotExist) {
			continue
		}
		if err != nil {
			return nil, err
		}
		names[each.Name()] = n
	}
	return names, nil
}

// noteLayout adds the present to the history.
func (d *Disk) noteLayout() error {
	now := layout{}
	if err := d.list(now, "", d.top); err != nil {
		return err
	}
	d.history = append(d.history, now)
	return nil
}

func (d *Disk) list(into layout, path string, dir *node) error {
	names, err := d.names(dir)
	if err != nil {
		return err
	}
	for name, n := range names {
		child := filepath.Join(path, name)
		into[child] = entry{node: n, size: n.size, shrinks: n.shrinks, intact: n.intact, sync: n.synced.number}
		if !n.dir {
			continue
		}
		if err := d.list(into, child, n); err != nil {
			return err
		}
	}
	return nil
}

// startSync returns what a sync that starts now is sure to keep.
func (d *Disk) startSync(n *node) (s snapshot, err error) {
	d.started++
	s.number = d.started
	if n.dir {
		s.names, err = d.names(n)
		return s, err
	}
	s.content, err = n.content()
	return s, err
}

func (d *Disk) endSync(n *node, s snapshot) error {
	if s.number < n.synced.number {
		return nil // A later one overtook it.
	}
	n.synced = s
	n.size = len(s.content)
	n.intact = len(s.content)
	if !n.dir {
		return nil
	}
	d.history = nil
	return d.noteLayout()
}
