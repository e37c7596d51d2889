package features

import (
	"cmp"
	"context"
	"io"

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

func (c *Collection) backUp(ctx context.Context, backup *storage.BackupWriter) (err error) {
	var value []byte
	for _, p := range [...]part{summaryPart, pagePart} {
		for ref := range c.pages.all {
			key := c.key(p, ref.number, cmp.Or(ref.revision, c.head.Revision))
			if ref.unstored != nil {
				encoded := encodePage(itemsOfRecords(ref.unstored))
				value = map[part][]byte{summaryPart: encoded.summary, pagePart: encoded.body}[p]
			} else if value, err = c.db.store.Get(key, value[:0]); err != nil {
				return damaged(c.name, err)
			}
			if err := cmp.Or(ctx.Err(), backup.Add(key, value)); err != nil {
				return err
			}
		}
	}
	// The stored head may have moved on, so these two come from memory.
	return cmp.Or(backup.Add(c.key(schemaPart, 0, c.head.SchemaRevision), mustJSON(c.schema)), backup.Add(headKey(c.name), mustJSON(c.head)))
}
