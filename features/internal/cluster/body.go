package cluster

import (
	"context"

	"plat/internal/fault"
	"plat/internal/store/disk"
)

// body is a message's body or a backup. It is in memory up to a limit, and else in a scratch file.
type body struct {
	*disk.Run
	spool disk.Spool
}

func (n *Node) newBody(limit int) *body {
	b := &body{spool: disk.Spool{Dir: n.config.Dir}}
	b.Run = b.spool.Start(limit)
	return b
}

func (b *body) close() { b.spool.Close() }

// download returns an object, which the caller must close.
func (n *Node) download(ctx context.Context, name string) (*body, error) {
	b := n.newBody(n.ledger().MaxBytes())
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
