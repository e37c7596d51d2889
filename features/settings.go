package features

import (
	"context"
	"slices"
	"unicode/utf8"

	"plat/index"
	"plat/internal/fault"
)

const maxSettingBytes = 4096

// Settings is a change to a collection's settings. What is nil stays as it is.
type Settings struct {
	Title, Attribution *string
	// TimeProperty must be one of the collection's properties, or empty for none.
	TimeProperty *string
	Index        *index.Kind
}

// Configure changes a collection's settings. A new kind of index is built while
// reads go on with the old one; writes to the collection wait for it.
func (db *DB) Configure(ctx context.Context, collection string, settings Settings) error {
	if settings.Index == nil {
		_, err := db.submitShared(ctx, change{Op: opConfigure, Collection: collection, Settings: settings})
		return err
	}
	unlock, err := db.lockToRevise(ctx, collection)
	if err != nil {
		return err
	}
	defer unlock()
	snapshot := db.Snapshot()
	defer snapshot.Close()
	c, err := snapshot.Collection(collection)
	if err != nil {
		return err
	}
	d := c.revise()
	if err := d.configure(settings); err != nil {
		return err
	}
	if err := d.index(ctx, nil); err != nil {
		return err
	}
	_, err = db.submit(ctx, change{Op: opInstall, Collection: collection, Settings: settings, Head: d.head, prepared: d})
	return err
}

// configure changes the head, or nothing if a setting is refused. The tree follows in index.
func (d *draft) configure(settings Settings) error {
	h := d.head
	for _, text := range [...]struct{ to, from *string }{
		{&h.Title, settings.Title}, {&h.Attribution, settings.Attribution}, {&h.TimeProperty, settings.TimeProperty},
	} {
		if text.from == nil {
			continue
		}
		if *text.to = *text.from; len(*text.from) > maxSettingBytes || !utf8.ValidString(*text.from) {
			return fault.Invalid("the setting %.40q must be UTF-8 text of at most %d bytes", *text.from, maxSettingBytes)
		}
	}
	if settings.TimeProperty != nil && h.TimeProperty != "" && d.head.Features > 0 {
		if err := d.checkProperty(h.TimeProperty); err != nil {
			return err
		}
	}
	if settings.Index != nil {
		var err error
		if h.Index, err = index.ParseKind(string(*settings.Index)); err != nil {
			return fault.Invalid("%w", err)
		}
	}
	d.head = h
	return nil
}

// index adds entries to the tree, and builds it anew if they outnumber it or the kind has changed.
func (d *draft) index(ctx context.Context, added []index.Entry) (err error) {
	if d.tree.Kind() != d.head.Index || len(added) > d.tree.Len() {
		d.tree, err = buildTree(ctx, d.head.Index, slices.AppendSeq(added, d.tree.Search(everywhere)))
		return err
	}
	for _, e := range added {
		d.tree.Insert(e)
	}
	return nil
}
