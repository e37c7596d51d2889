package powercut

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/sys/unix"
)

// call is a system call that a thread has entered.
type call struct {
	thread int
	number uint64
	args   [6]uint64
	// node is set for a sync under the root. It is at path, and kept is what the sync will keep.
	node *node
	path string
	kept snapshot
}

// enter is called before a system call runs.
func (d *Disk) enter(c *call) error {
	var opened string
	switch {
	case c.number == unix.SYS_FSYNC || c.number == unix.SYS_FDATASYNC:
		opened = descriptorPath(c.thread, c.args[0])
	case c.number == unix.SYS_MSYNC && c.args[2]&unix.MS_SYNC != 0:
		return d.enterMsync(c)
	default:
		return nil
	}
	path, ours := d.pathOf(opened)
	if !ours {
		return nil
	}
	c.path = path
	return d.enterSync(c, func() (*node, error) { return d.nodeAt(opened) })
}

func (d *Disk) enterSync(c *call, find func() (*node, error)) (err error) {
	d.announce(c.path)
	d.mu.Lock()
	defer d.mu.Unlock()
	c.node, err = find()
	if err != nil {
		return err
	}
	c.kept, err = d.startSync(c.node)
	return err
}

// enterMsync keeps only the part of the file that the call names.
func (d *Disk) enterMsync(c *call) error {
	m, found := mappingAt(c.thread, c.args[0])
	path, ours := d.relative(m.path)
	if !found || !ours {
		return nil
	}
	c.path = path
	find := func() (*node, error) {
		if n := d.nodes[m.inode]; n != nil {
			return n, nil
		}
		return d.nodeAt(m.path)
	}
	if err := d.enterSync(c, find); err != nil {
		return err
	}
	now := c.kept.content
	from := min(int(m.offset+c.args[0]-m.start), len(now))
	to := min(from+int(c.args[1]), len(now))
	if to-from == len(now) {
		return nil
	}
	c.kept.content = make([]byte, len(now))
	copy(c.kept.content, c.node.synced.content)
	copy(c.kept.content[from:], now[from:to])
	return nil
}

// leave is called after a system call has succeeded.
func (d *Disk) leave(c *call) error {
	switch c.number {
	case unix.SYS_WRITE, unix.SYS_PWRITE64, unix.SYS_WRITEV:
		if err := d.noteWriteThrough(c); err != nil {
			return err
		}
	case unix.SYS_OPENAT:
		if c.args[2]&(unix.O_CREAT|unix.O_TRUNC) != 0 {
			return d.noteChange()
		}
	case unix.SYS_MKDIRAT, unix.SYS_UNLINKAT, unix.SYS_LINKAT, unix.SYS_RENAMEAT, unix.SYS_RENAMEAT2,
		unix.SYS_FTRUNCATE, unix.SYS_TRUNCATE, unix.SYS_FALLOCATE:
		return d.noteChange()
	}
	if c.node == nil {
		return nil
	}
	d.mu.Lock()
	err := d.endSync(c.node, c.kept)
	d.mu.Unlock()
	d.announce(c.path)
	return err
}

// noteWriteThrough takes a write to a file that was opened with O_SYNC or O_DSYNC for a sync.
func (d *Disk) noteWriteThrough(c *call) error {
	opened := descriptorPath(c.thread, c.args[0])
	path, ours := d.pathOf(opened)
	if !ours || openFlags(c.thread, c.args[0])&unix.O_DSYNC == 0 {
		return nil
	}
	c.path = path
	return d.enterSync(c, func() (*node, error) { return d.nodeAt(opened) })
}

func (d *Disk) noteChange() error {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.noteLayout()
}

func (d *Disk) announce(path string) {
	if d.AtSync != nil {
		d.AtSync(path)
	}
}

// pathOf returns where under the root an open file is.
func (d *Disk) pathOf(opened string) (path string, ours bool) {
	target, err := os.Readlink(opened)
	if err != nil {
		return "", false
	}
	return d.relative(target)
}

func (d *Disk) relative(absolute string) (path string, ours bool) {
	path, err := filepath.Rel(d.root, absolute)
	return path, err == nil && filepath.IsLocal(path)
}

func descriptorPath(thread int, descriptor uint64) string {
	return fmt.Sprintf("/proc/%d/fd/%d", thread, descriptor)
}

// openFlags returns none for a thread that has been killed.
func openFlags(thread int, descriptor uint64) int {
	info, _ := os.ReadFile(fmt.Sprintf("/proc/%d/fdinfo/%d", thread, descriptor))
	var position, flags int
	_, _ = fmt.Sscanf(string(info), "pos: %d\nflags: %o", &position, &flags)
	return flags
}

// mapping is a line of /proc/PID/maps.
type mapping struct {
	start, end, offset, inode uint64
	path                      string
}

func mappingAt(thread int, address uint64) (m mapping, found bool) {
	lines, _ := os.ReadFile(fmt.Sprintf("/proc/%d/maps", thread)) // A thread that has been killed has none.
	for line := range strings.Lines(string(lines)) {
		var permissions, device string
		_, err := fmt.Sscanf(line, "%x-%x %s %x %s %d", &m.start, &m.end, &permissions, &m.offset, &device, &m.inode)
		_, path, named := strings.Cut(strings.TrimSpace(line), " /")
		if err == nil && named && m.start <= address && address < m.end {
			m.path = "/" + path
			return m, true
		}
	}
	return mapping{}, false
}
