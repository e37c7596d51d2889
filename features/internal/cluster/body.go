package cluster

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"time"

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

func (b *body) size() int64 {
	if b.scratch == nil {
		return int64(len(b.held))
	}
	return b.scratch.Size()
}

func (b *body) reader() io.Reader {
	if b.scratch == nil {
		return bytes.NewReader(b.held)
	}
	return io.NewSectionReader(b.scratch, 0, b.scratch.Size())
}

func (b *body) close() {
	if b.scratch != nil {
		b.scratch.Close()
	}
}

// upload stores the body under a new name. It tries again while the store may only be electing a leader.
func (n *Node) upload(ctx context.Context, b *body) (name string, err error) {
	giveUp := time.Now().Add(writeTime)
	for {
		name = newID()
		err = n.ledger().Upload(ctx, name, b.reader(), giveUp)
		if err == nil || ctx.Err() != nil {
			return name, err
		}
		if time.Until(giveUp) < retryTime {
			return "", notDone(fmt.Sprintf("%s (%v)", noMajority, err))
		}
		time.Sleep(retryTime)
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
