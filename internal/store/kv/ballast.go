package kv

import "plat/internal/store/disk"

const (
	ballastFile = "BALLAST"
	// leastBallast is always kept, so that a collection can be dropped from a disk with no room at all.
	leastBallast = 128 << 10
	ballastStep  = 1 << 20
)

// ballast is disk space that is held against other programs. Badger cannot stop
// without writing its buffer to a table, and would die of a full disk if it tried.
type ballast struct {
	path  string
	bytes int64
	// buffered is what Badger has been given since it started.
	buffered int64
}

// cover makes sure of the room to flush a write buffer of that size, once it has the bytes to come as well.
func (b *ballast) cover(coming, bufferBytes int64) error {
	b.buffered += coming
	// A buffer may overflow by one transaction.
	needed := leastBallast + min(b.buffered, bufferBytes*5/4)
	if needed <= b.bytes {
		return nil
	}
	size := needed + ballastStep - needed%ballastStep
	if err := disk.SetAside(b.path, size); err != nil {
		return err
	}
	b.bytes = size
	return nil
}

// lighten keeps only the least, if it can have even that.
func (b *ballast) lighten() {
	_ = disk.SetAside(b.path, leastBallast)
	b.bytes = 0
	b.buffered = 0
}

// jettison frees it all.
func (b *ballast) jettison() {
	_ = disk.SetAside(b.path, 0)
	b.bytes = 0
}
