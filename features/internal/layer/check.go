package layer

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"

	"plat/index"
	"plat/internal/fault"
	"plat/internal/pipeline"
	"plat/internal/store/page"
)

// maxProblems bounds the report on one collection.
const maxProblems = 100

// Check reads all of the layer from disk and returns what is wrong with it.
func (l *Layer) Check(ctx context.Context) ([]string, error) {
	type checked struct {
		rows    []page.Item
		problem error
	}
	check := func(ref *pageRef) (checked, error) {
		rows, problem := l.checkPage(ref)
		if errors.Is(problem, fault.ErrUnavailable) {
			return checked{}, problem
		}
		if problem != nil {
			problem = fmt.Errorf("page %d: %w", ref.number, problem)
		}
		return checked{rows, problem}, ctx.Err()
	}
	var problems []string
	found := census{schema: NewSchema()}
	for result, err := range pipeline.Map(pipeline.Items(l.pages.all), check) {
		if err != nil {
			return nil, err
		}
		if result.problem != nil {
			problems = append(problems, result.problem.Error())
		}
		if len(problems) == maxProblems {
			break
		}
		found.add(result.rows)
	}
	if problems != nil {
		return problems, nil // The totals cannot agree.
	}
	return l.checkTotals(&found), nil
}

// census counts what the pages hold.
type census struct {
	features, located int
	schema            *Schema
}

func (c *census) add(rows []page.Item) {
	for i := range rows {
		row := &rows[i]
		if row.Vacant() {
			continue
		}
		c.features++
		c.schema.Count(row, +1)
		if row.Geometry.Vertices() > 0 {
			c.located++
		}
	}
}

func (l *Layer) checkTotals(found *census) []string {
	if found.features != l.head.Features || found.located != l.tree.Len() {
		return []string{fmt.Sprintf("the pages hold %d features and %d boxes, but %d and %d are listed",
			found.features, found.located, l.head.Features, l.tree.Len())}
	}
	if !found.schema.sameCounts(l.schema) {
		return []string{"the schema does not match the features' properties"}
	}
	return nil
}

func (l *Layer) checkPage(ref *pageRef) ([]page.Item, error) {
	var rows []page.Item
	if ref.revision != 0 {
		stored, err := l.checkStoredPage(ref)
		if err != nil {
			return nil, err
		}
		rows = stored
	}
	if ref.unstored != nil {
		rows = page.Items(ref.unstored)
	}
	for i := range rows {
		row := &rows[i]
		if row.Vacant() {
			continue
		}
		if err := l.checkRow(row, slotAt(ref.number, i)); err != nil {
			return nil, fmt.Errorf("feature %.100s %w", row.ID, err)
		}
	}
	return rows, nil
}

func (l *Layer) checkStoredPage(ref *pageRef) ([]page.Item, error) {
	store := l.backing.Store
	body, errBody := store.Get(l.key(pagePart, ref.number, ref.revision), nil)
	summary, errSummary := store.Get(l.key(summaryPart, ref.number, ref.revision), nil)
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

func (l *Layer) checkRow(row *page.Item, s Slot) error {
	candidates := l.Candidates(row.ID, make([]Slot, 0, 4))
	if !slices.Contains(candidates, s) {
		return errors.New("cannot be found by its id")
	}
	for _, other := range candidates {
		if other == s {
			continue
		}
		r, err := l.Record(other)
		if err == nil && SameID(r.ID(), row.ID) {
			return errors.New("shares its id with another")
		}
	}
	if HighestID(l.head.LastID, row.ID) != l.head.LastID {
		return errors.New("has an id that could be given out again")
	}
	entry := entryFor(row, s)
	if entry.ID != 0 && !l.indexes(entry) {
		return errors.New("is not in the index under its box")
	}
	return nil
}

func (l *Layer) indexes(entry index.Entry) bool {
	b := entry.Box
	corner := index.Box{MinX: b.MinX, MinY: b.MinY, MaxX: b.MinX, MaxY: b.MinY}
	for found := range l.tree.Search(corner) {
		if found == entry {
			return true
		}
	}
	return false
}
