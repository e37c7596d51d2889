package cluster

import (
	"bytes"
	"context"
	"io"

	"plat/internal/fault"
	"plat/internal/store/disk"
)

// body is a message's body or a backup. It is in memory while it is small, and else in a scratch file.
type body struct {
	dir string
	// limit is the size up to which it stays in memory.
	limit   int
	held    []byte
	scratch *disk.Scratch
}

func (n *Node) newBody() *body { return &body{dir: n.config.Dir, limit: n.ledger().MaxBytes()} }

func (b *body) Write(data []byte) (int, error) {
	if b.scratch == nil && len(b.held)+len(data) <= b.limit {
		b.held = append(b.held, data...)
		return len(data), nil
	}
	if b.scratch == nil {
		scratch, err := disk.NewScratch(b.dir)
		if err != nil {
			return 0, err
		}
		b.scratch = scratch
		if _, err := scratch.Write(b.held); err != nil {
			return 0, err
		}
		b.held = nil
	}
	return b.scratch.Write(data)
}

func (b *body) reader() *io.SectionReader {
	if b.scratch == nil {
		return io.NewSectionReader(bytes.NewReader(b.held), 0, int64(len(b.held)))
	}
	return io.NewSectionReader(b.scratch, 0, b.scratch.Size())
}

func (b *body) close() {
	if b.scratch != nil {
		b.scratch.Close()
	}
}

// download returns an object, which the caller must close.
func (n *Node) download(ctx context.Context, name string) (*body, error) {
	b := n.newBody()
	err := n.ledger().Download(ctx, name, b)
	if err == nil {
		return b, nil
	}
	b.close()
	if fault.HasKind(err) { // The scratch file's, as on a full disk.
		return nil, err
	}
	return nil, unreached{err}
}
