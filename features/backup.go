package features

import (
	"cmp"
	"context"
	"io"

	"plat/internal/page"
	"plat/storage"
)

// Backup writes every collection as the snapshot sees it, for [storage.Restore].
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
	backup := storage.NewBackupWriter(w)
	for _, c := range collections {
		if err := c.backUp(ctx, backup); err != nil {
			return err
		}
	}
	if err := backup.Add(sequenceKey, le.AppendUint64(nil, s.Sequence())); err != nil {
		return err
	}
	return backup.Finish()
}

func (c *Collection) backUp(ctx context.Context, backup *storage.BackupWriter) error {
	if err := c.copyStoredPages(ctx, backup); err != nil {
		return err
	}
	for ref := range c.pages.all {
		if ref.unstored == nil {
			continue
		}
		encoded, revision := encodePage(page.Items(ref.unstored)), cmp.Or(ref.revision, c.head.Revision)
		err := cmp.Or(ctx.Err(), backup.Add(c.key(summaryPart, ref.number, revision), encoded.summary), backup.Add(c.key(pagePart, ref.number, revision), encoded.body))
		if err != nil {
			return err
		}
	}
	// The stored head may have moved on, so these two come from memory.
	return cmp.Or(backup.Add(c.key(schemaPart, 0, c.head.SchemaRevision), mustJSON(c.schema)), backup.Add(headKey(c.name), mustJSON(c.head)))
}

// copyStoredPages goes in key order, which spares a restore most of its merging.
func (c *Collection) copyStoredPages(ctx context.Context, backup *storage.BackupWriter) (err error) {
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
			if err := cmp.Or(ctx.Err(), backup.Add(key, value)); err != nil {
				return err
			}
		}
	}
	return nil
}
