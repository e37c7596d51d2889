package features

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"plat/internal/pipeline"
	"plat/storage"
)

// load reads the stored state and clears away what a crash left.
func (db *DB) load() error {
	s := &state{collections: map[string]*Collection{}, readers: new(atomic.Int64)}
	if stored, err := db.store.Get(sequenceKey, nil); err == nil {
		s.sequence = le.Uint64(stored)
	} else if !errors.Is(err, ErrNotFound) {
		return err
	}
	var found []*Collection
	err := db.store.Scan(headPrefix, func(key []byte, value func() ([]byte, error)) error {
		text, err := value()
		c := &Collection{name: headName(key)}
		found = append(found, c)
		if err != nil {
			return err
		}
		return json.Unmarshal(text, &c.head)
	})
	if err != nil {
		return fmt.Errorf("the list of collections cannot be read; restore a backup: %w", err)
	}
	// What a crash leaves looks the same as what a lost head leaves, so nothing is cleared from damaged files.
	verify := sync.OnceValue(db.store.Verify)
	inUse := map[uint64]bool{}
	for c, err := range pipeline.Map(pipeline.Items(slices.Values(found)), func(c *Collection) (*Collection, error) {
		return db.loadCollection(c, verify)
	}) {
		if err != nil {
			return err
		}
		s.collections[c.name], inUse[c.number] = c, true
		db.lastGeneration.Store(max(db.lastGeneration.Load(), c.number))
	}
	if err := db.replayJournal(s); err != nil {
		return err
	}
	db.current.Store(s)
	return db.retireUnused(inUse, verify)
}

// loadCollection opens a collection whose name and head are set. One that is
// damaged stays listed, so that it can be replaced or dropped while the rest are served.
func (db *DB) loadCollection(c *Collection, verify func() error) (*Collection, error) {
	c.generation, c.ids = &generation{db: db, number: c.head.Generation}, new(idTable)
	var leftovers storage.Batch
	if err := errors.Join(c.loadPages(&leftovers, verify), c.loadSchema(&leftovers)); err != nil {
		c.damage = damaged(c.name, err)
		db.log.Error("cannot open a collection", "error", c.damage)
		return c, nil
	}
	// They must go now: the next commit would make an unfinished revision look committed.
	return c, db.store.Commit(&leftovers)
}

func (c *Collection) loadPages(leftovers *storage.Batch, verify func() error) error {
	discard := func(number int, revision uint64) {
		for _, key := range c.pageKeys(number, revision) {
			leftovers.Delete(key)
		}
	}
	// Revisions come in rising order, so a page's summary is held until the next page starts.
	all := newContents(c.head.Features)
	var held []byte
	heldNumber, heldRevision := -1, uint64(0)
	err := c.db.store.Scan(c.partKey(summaryPart), func(key []byte, value func() ([]byte, error)) error {
		number, revision := splitKey(key)
		switch {
		case revision > c.head.Revision:
			discard(number, revision)
			return verify()
		case number == heldNumber:
			discard(heldNumber, heldRevision)
		case held != nil:
			all.add(heldNumber, heldRevision, held)
		}
		summary, err := value()
		if err != nil {
			return err
		}
		held, heldNumber, heldRevision = append(held[:0], summary...), number, revision
		return checkSummary(summary)
	})
	if err != nil {
		return err
	}
	if held != nil {
		all.add(heldNumber, heldRevision, held)
	}
	if len(all.refs) != c.head.Pages || heldNumber+1 != c.head.Pages || len(all.locators) != c.head.Features {
		return fmt.Errorf("%d of %d pages and %d of %d features are there", len(all.refs), c.head.Pages, len(all.locators), c.head.Features)
	}
	c.pages = c.pages.with(all.refs)
	c.extent = sync.OnceValue(c.pages.extent)
	c.ids.add(all.locators...)
	c.tree, err = buildTree(context.Background(), c.head.Index, all.entries)
	return err
}

func (c *Collection) loadSchema(leftovers *storage.Batch) error {
	current := c.key(schemaPart, 0, c.head.SchemaRevision)
	text, err := c.db.store.Get(current, nil)
	if err != nil {
		return err
	}
	var stored schema
	if err := json.Unmarshal(text, &stored); err != nil {
		return err
	}
	c.schema, c.storedSchema = stored.clone(), &stored
	return c.db.store.Scan(c.partKey(schemaPart), func(key []byte, _ func() ([]byte, error)) error {
		if !bytes.Equal(key, current) {
			leftovers.Delete(key)
		}
		return nil
	})
}

// retireUnused hands the reclaimer the generations that never flipped or were replaced.
func (db *DB) retireUnused(inUse map[uint64]bool, verify func() error) error {
	for number := uint64(0); ; number++ {
		key, err := db.store.Next(generationKey(number))
		if err != nil || !bytes.HasPrefix(key, generationPrefix) {
			return err
		}
		if number = generationOf(key); !inUse[number] {
			if err := verify(); err != nil {
				db.log.Error("a collection may be missing; run plat check, and restore a backup", "error", err)
			} else {
				db.reclaimer.retire(nil, garbage{generations: []uint64{number}})
			}
			db.lastGeneration.Store(max(db.lastGeneration.Load(), number))
		}
	}
}
