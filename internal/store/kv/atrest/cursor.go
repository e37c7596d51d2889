package atrest

import (
	"bytes"
	"slices"
	"sort"
)

// cursor goes through entries in the order of compareEntries.
type cursor interface {
	// next returns false at the end. The entry's key is good until the next call.
	next() (Entry, bool, error)
}

// run is tables in order, whose keys do not overlap.
type run []*table

// inRuns arranges tables in few runs, so that a read need look in only one table of each.
func inRuns(tables []*table) []run {
	byFirstKey := func(a, b *table) int { return bytes.Compare(a.first(), b.first()) }
	var runs []run
	for _, t := range slices.SortedFunc(slices.Values(tables), byFirstKey) {
		endsBefore := func(r run) bool { return bytes.Compare(r[len(r)-1].last, t.first()) < 0 }
		if i := slices.IndexFunc(runs, endsBefore); i >= 0 {
			runs[i] = append(runs[i], t)
		} else {
			runs = append(runs, run{t})
		}
	}
	return runs
}

// from returns the tables that have the key or later ones.
func (r run) from(key []byte) run {
	return r[sort.Search(len(r), func(i int) bool { return bytes.Compare(r[i].last, key) >= 0 }):]
}

type runCursor struct {
	// tables and blocks are what is left to read; the blocks are those of the first table.
	tables run
	blocks []blockRef
	// start is the key to seek in the next block, until one has been opened.
	start []byte
	block block
	at    int
	room  []byte
}

func newRunCursor(r run, from []byte) *runCursor {
	c := &runCursor{tables: r.from(from), start: from, room: make([]byte, 0, 64)}
	if len(c.tables) > 0 {
		t := c.tables[0]
		c.blocks = t.blocks[t.blockFor(from):]
	}
	return c
}

func (c *runCursor) next() (Entry, bool, error) {
	for c.at == c.block.len() {
		if len(c.blocks) == 0 && len(c.tables) <= 1 {
			return Entry{}, false, nil
		}
		if err := c.openBlock(); err != nil {
			return Entry{}, false, c.unreadable(err)
		}
	}
	e, err := c.block.entry(c.at, c.room)
	if err != nil {
		return Entry{}, false, c.unreadable(err)
	}
	c.at++
	return e, true, nil
}

func (c *runCursor) openBlock() (err error) {
	if len(c.blocks) == 0 {
		c.tables = c.tables[1:]
		c.blocks = c.tables[0].blocks
	}
	c.block, err = parseBlock(c.blocks[0].data)
	if err != nil {
		return err
	}
	c.blocks = c.blocks[1:]
	c.at = 0
	if c.start != nil {
		c.at, err = c.block.seek(c.start)
		c.start = nil
	}
	return err
}

func (c *runCursor) unreadable(cause error) error {
	return damaged("the table %s cannot be read: %s", c.tables[0].name(), cause.Error())
}

// sortedEntries are in the order of compareEntries.
type sortedEntries []Entry

func (list sortedEntries) from(key []byte) sortedEntries {
	return list[sort.Search(len(list), func(i int) bool { return bytes.Compare(list[i].Key, key) >= 0 }):]
}

func (list *sortedEntries) next() (Entry, bool, error) {
	if len(*list) == 0 {
		return Entry{}, false, nil
	}
	e := (*list)[0]
	*list = (*list)[1:]
	return e, true, nil
}

// merger yields the newest version of each key that its sources have.
type merger struct {
	sources []source
}

type source struct {
	cursor
	head Entry
}

func (m *merger) add(c cursor) error {
	head, ok, err := c.next()
	if ok {
		m.sources = append(m.sources, source{c, head})
	}
	return err
}

// each calls visit until that returns false.
func (m *merger) each(visit func(Entry) bool) error {
	var previous []byte
	for len(m.sources) > 0 {
		first := 0
		for i := 1; i < len(m.sources); i++ {
			if compareEntries(m.sources[i].head, m.sources[first].head) < 0 {
				first = i
			}
		}
		s := &m.sources[first]
		if !bytes.Equal(s.head.Key, previous) {
			previous = append(previous[:0], s.head.Key...)
			if !visit(s.head) {
				return nil
			}
		}
		head, ok, err := s.next()
		if err != nil {
			return err
		}
		s.head = head
		if !ok {
			m.sources = slices.Delete(m.sources, first, first+1)
		}
	}
	return nil
}
