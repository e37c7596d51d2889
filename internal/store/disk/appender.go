package disk

import (
	"os"
	"unsafe"
)

const (
	// blockBytes is what an uncached write's offset, size and memory must be multiples of.
	blockBytes = 4096
	// appenderBytes is the most that one uncached write takes.
	appenderBytes = 16 * blockBytes
)

// Appender adds small pieces to a file that is filled with zeros ahead of them. It writes
// whole blocks past the system's cache, which takes about a fifth off the time to sync them.
// The zero value declines every write.
type Appender struct {
	file *os.File
	// blocks starts with what the file has from the start of a block up to end. end is -1 if that is not known.
	blocks []byte
	end    int64
}

// OpenAppender returns one that declines every write if the file system has no such writes.
func OpenAppender(path string) Appender {
	file, err := openUncached(path)
	if err != nil {
		return Appender{}
	}
	room := make([]byte, appenderBytes+blockBytes)
	skip := -uintptr(unsafe.Pointer(&room[0])) % blockBytes
	return Appender{file: file, blocks: room[skip:][:appenderBytes], end: -1}
}

// Write puts data at an offset, after which the file has only zeros up to its size. If it
// reports false, the caller must write the data in the usual way. Either way, the caller syncs.
func (a *Appender) Write(data []byte, offset, fileSize int64) bool {
	if a.file == nil {
		return false
	}
	held := int(offset % blockBytes)
	used := held + len(data)
	size := (used + blockBytes - 1) / blockBytes * blockBytes
	start := offset - int64(held)
	known := held == 0 || a.end == offset
	fits := size <= len(a.blocks) && start+int64(size) <= fileSize
	written := false
	if known && fits {
		copy(a.blocks[held:], data)
		clear(a.blocks[used:size])
		_, err := a.file.WriteAt(a.blocks[:size], start)
		written = err == nil
	}
	rest := used % blockBytes
	a.end = offset + int64(len(data))
	switch {
	case rest <= len(data):
		copy(a.blocks, data[len(data)-rest:])
	case known:
		copy(a.blocks[held:], data)
	default:
		a.end = -1
	}
	return written
}

// Forget must be called when the file is cut.
func (a *Appender) Forget() { a.end = -1 }

// Close leaves the appender declining every write.
func (a *Appender) Close() {
	if a.file != nil {
		_ = a.file.Close()
	}
	*a = Appender{}
}
