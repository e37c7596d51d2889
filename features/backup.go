package features

import (
	"cmp"
	"context"
	"io"

	"plat/internal/store/backup"
	"plat/internal/store/page"
)

// Backup writes every collection as the snapshot sees it, for [plat/storage.Restore].
// Writes go on meanwhile. It fails if any collection is damaged.
func (s *Snapshot) Backup(ctx context.Context, w io.Writer) error {
	var collections []*Collection
	for _, name := range s.Names() {
		c, err := s.Collection(name)
		if err != nil {
			return err
		}
		collections = append(collections, c)
	}
	out := backup.NewWriter(w)
	for _, c := range collections {
		if err := c.backUp(ctx, out); err != nil {
			return err
		}
	}
	if err := out.Add(sequenceKey, le.AppendUint64(nil, s.Sequence())); err != nil {
		return err
	}
	return out.Finish()
}

func (c *Collection) backUp(ctx context.Context, out *backup.Writer) error {
	if err := c.copyStoredPages(ctx, out); err != nil {
		return err
	}
	for ref := range c.pages.all {
		if ref.unstored == nil {
			continue
		}
		encoded, revision := encodePage(page.Items(ref.unstored)), cmp.Or(ref.revision, c.head.Revision)
		err := cmp.Or(ctx.Err(), out.Add(c.key(summaryPart, ref.number, revision), encoded.summary), out.Add(c.key(pagePart, ref.number, revision), encoded.body))
		if err != nil {
			return err
		}
	}
	// The stored head may have moved on, so these two come from memory.
	return cmp.Or(out.Add(c.key(schemaPart, 0, c.head.SchemaRevision), mustJSON(c.schema)), out.Add(headKey(c.name), mustJSON(c.head)))
}

// copyStoredPages goes in key order, which spares a restore most of its merging.
func (c *Collection) copyStoredPages(ctx context.Context, out *backup.Writer) (err error) {
	var value []byte
	for _, p := range [...]part{pagePart, summaryPart} {
		for ref := range c.pages.all {
			if ref.unstored != nil {
				continue
			}
			key := c.key(p, ref.number, ref.revision)
			if value, err = c.db.store.Get(key, value[:0]); err != nil {
				return damaged(c.name, err)
			}
			if err := cmp.Or(ctx.Err(), out.Add(key, value)); err != nil {
				return err
			}
		}
	}
	return nil
}
