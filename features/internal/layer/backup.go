package layer

import (
	"cmp"
	"context"
	"io"

	"plat/internal/store/backup"
	"plat/internal/store/page"
)

// Backup writes the layers of one moment, which is after the change with that sequence number.
func Backup(ctx context.Context, w io.Writer, layers []*Layer, sequence uint64) error {
	out := backup.NewWriter(w)
	for _, l := range layers {
		if err := l.backUp(ctx, out); err != nil {
			return err
		}
	}
	if err := out.Add(Mark{Sequence: sequence}.Entry()); err != nil {
		return err
	}
	return out.Finish()
}

func (l *Layer) backUp(ctx context.Context, out *backup.Writer) error {
	// Key order spares a restore most of its merging.
	for _, p := range [...]part{pagePart, summaryPart} {
		if err := l.backUpStored(ctx, out, p); err != nil {
			return err
		}
	}
	if err := l.backUpUnstored(ctx, out); err != nil {
		return err
	}
	// The stored head may have moved on, so these two come from memory.
	if err := out.Add(l.schemaKey(), mustJSON(l.schema)); err != nil {
		return err
	}
	return out.Add(HeadKey(l.name), mustJSON(l.head))
}

func (l *Layer) backUpStored(ctx context.Context, out *backup.Writer, p part) error {
	var buffer []byte
	for ref := range l.pages.all {
		if ref.unstored != nil {
			continue
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		key := l.key(p, ref.number, ref.revision)
		value, err := l.backing.Store.Get(key, buffer[:0])
		if err != nil {
			return damaged(l.name, err)
		}
		if err := out.Add(key, value); err != nil {
			return err
		}
		buffer = value
	}
	return nil
}

func (l *Layer) backUpUnstored(ctx context.Context, out *backup.Writer) error {
	for ref := range l.pages.all {
		if ref.unstored == nil {
			continue
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		encoded := EncodePage(page.Items(ref.unstored))
		revision := cmp.Or(ref.revision, l.head.Revision)
		if err := out.Add(l.key(summaryPart, ref.number, revision), encoded.Summary); err != nil {
			return err
		}
		if err := out.Add(l.key(pagePart, ref.number, revision), encoded.Body); err != nil {
			return err
		}
	}
	return nil
}
