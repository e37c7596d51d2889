package features

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"

	"plat/index"
	"plat/internal/pipeline"
	"plat/internal/store/page"
)

// CheckFiles reads the whole data folder, for damage that belongs to no one collection.
func (db *DB) CheckFiles() error { return db.store.Verify() }

// maxProblems bounds the report on one collection.
const maxProblems = 100

// Check reads all of the collection from disk and returns what is wrong with
// it: a page that fails its checksum, or pages, summaries, ids, boxes and counts
// that disagree. It stops after 100 problems.
func (c *Collection) Check(ctx context.Context) (problems []string, err error) {
	type checked struct {
		rows    []page.Item
		problem error
	}
	count, located, counted := 0, 0, new(schema).clone()
	for result, err := range pipeline.Map(pipeline.Items(c.pages.all), func(ref *pageRef) (checked, error) {
		rows, problem := c.checkPage(ref)
		if problem != nil {
			problem = fmt.Errorf("page %d: %w", ref.number, problem)
		}
		return checked{rows, problem}, ctx.Err()
	}) {
		if err != nil {
			return nil, err
		} else if result.problem != nil {
			if problems = append(problems, result.problem.Error()); len(problems) == maxProblems {
				break
			}
		}
		for i := range result.rows {
			if row := &result.rows[i]; !row.Vacant() {
				count++
				counted.count(row, +1)
				located += min(row.Geometry.Vertices(), 1)
			}
		}
	}
	switch {
	case problems != nil: // The totals cannot agree.
	case count != c.head.Features || located != c.tree.Len():
		problems = append(problems, fmt.Sprintf("the pages hold %d features and %d boxes, but %d and %d are listed", count, located, c.head.Features, c.tree.Len()))
	case !counted.sameCounts(c.schema):
		problems = append(problems, "the schema does not match the features' properties")
	}
	return problems, nil
}

func (c *Collection) checkPage(ref *pageRef) (rows []page.Item, err error) {
	if ref.revision != 0 {
		if rows, err = c.checkStoredPage(ref); err != nil {
			return nil, err
		}
	}
	if ref.unstored != nil {
		rows = page.Items(ref.unstored)
	}
	for i := range rows {
		if row := &rows[i]; !row.Vacant() {
			if err := c.checkRow(row, slotAt(ref.number, i)); err != nil {
				return nil, fmt.Errorf("feature %.100s %w", row.ID, err)
			}
		}
	}
	return rows, nil
}

func (c *Collection) checkStoredPage(ref *pageRef) ([]page.Item, error) {
	body, errBody := c.db.store.Get(c.key(pagePart, ref.number, ref.revision), nil)
	summary, errSummary := c.db.store.Get(c.key(summaryPart, ref.number, ref.revision), nil)
	if err := errors.Join(errBody, errSummary); err != nil {
		return nil, err
	}
	p, err := page.Decode(body)
	if err != nil {
		return nil, err
	}
	rows := page.Items(p.Records())
	if !bytes.Equal(summarize(rows, len(body)), summary) {
		return nil, errors.New("its ids and boxes do not match its summary")
	}
	return rows, nil
}

func (c *Collection) checkRow(row *page.Item, s slot) error {
	candidates := c.ids.candidates(hashID(row.ID), make([]slot, 0, 4))
	if !slices.Contains(candidates, s) {
		return errors.New("cannot be found by its id")
	}
	for _, other := range candidates {
		if other == s || !c.pages.holds(other) {
			continue
		}
		if r, err := c.record(other); err == nil && bytes.Equal(idKey(r.ID()), idKey(row.ID)) {
			return errors.New("shares its id with another")
		}
	}
	if highestID(c.head.LastID, row.ID) != c.head.LastID {
		return errors.New("has an id that could be given out again")
	}
	if entry := entryFor(row, s); entry != (index.Entry{}) && !c.indexes(entry) {
		return errors.New("is not in the index under its box")
	}
	return nil
}

func (c *Collection) indexes(entry index.Entry) bool {
	b := entry.Box
	for e := range c.tree.Search(index.Box{MinX: b.MinX, MinY: b.MinY, MaxX: b.MinX, MaxY: b.MinY}) {
		if e == entry {
			return true
		}
	}
	return false
}
