package layer

import (
	"maps"
	"slices"
)

const (
	// blockColumns is how many columns are copied when one of them changes.
	blockColumns = 128
	// retired is the place of a name whose column has gone out of use.
	retired = -1
)

// columns is an ordered table of a collection's properties. A copy shares all that it does
// not change, so that an edit costs little however many names the other features have.
// The zero value is empty.
type columns struct {
	blocks [][]column
	// owned marks the blocks that are this table's to change.
	owned []bool
	count int

	// A name's place is in recent or else in settled, which copies share and never change.
	settled, recent map[string]int
	// turnover counts the names added and retired since settled was made.
	turnover int
	// emptied lists the places whose columns may have gone out of use.
	emptied []int
}

// at returns a column to read.
func (t *columns) at(place int) *column { return &t.blocks[place/blockColumns][place%blockColumns] }

// edit returns a column to change.
func (t *columns) edit(place int) *column {
	t.own(place / blockColumns)
	return t.at(place)
}

func (t *columns) own(block int) {
	if !t.owned[block] {
		t.blocks[block] = slices.Clone(t.blocks[block])
		t.owned[block] = true
	}
}

// find returns the place of a name's column, which need not be in use.
func (t *columns) find(name string) (place int, known bool) {
	if place, ok := t.recent[name]; ok {
		return place, place != retired
	}
	place, known = t.settled[name]
	return place, known
}

// place is find, but adds a column for a new name.
func (t *columns) place(name []byte) int {
	if place, known := t.find(string(name)); known {
		return place
	}
	return t.add(column{Name: string(name)})
}

func (t *columns) add(col column) (place int) {
	place = t.count
	block := place / blockColumns
	if block == len(t.blocks) {
		t.blocks = append(t.blocks, nil)
		t.owned = append(t.owned, true)
	}
	t.own(block)
	t.blocks[block] = append(t.blocks[block], col)
	t.count++
	t.setPlace(col.Name, place)
	return place
}

func (t *columns) setPlace(name string, place int) {
	if t.recent == nil {
		t.recent = map[string]int{}
	}
	t.recent[name] = place
	t.turnover++
}

// inUse yields the columns that any feature has, in order.
func (t *columns) inUse(yield func(*column) bool) {
	for place := range t.count {
		if col := t.at(place); col.inUse() && !yield(col) {
			return
		}
	}
}

// clone returns a copy to change, after which t must not change.
func (t *columns) clone() columns {
	c := columns{
		blocks:   slices.Clone(t.blocks),
		owned:    make([]bool, len(t.blocks)),
		count:    t.count,
		settled:  t.settled,
		recent:   maps.Clone(t.recent),
		turnover: t.turnover,
	}
	c.tidy()
	return c
}

// retireEmptied takes its place from each name that has gone out of use, which goes last if it comes back.
// It is called after each edit, so that the order does not depend on which edits share a draft.
func (t *columns) retireEmptied() {
	for _, place := range t.emptied {
		if col := t.at(place); !col.inUse() {
			t.setPlace(col.Name, retired)
		}
	}
	t.emptied = t.emptied[:0]
}

// tidy rebuilds the table once its turnover passes the square root of its size. That
// balances the copying of recent, by every clone, against the cost of rebuilding.
func (t *columns) tidy() {
	if t.turnover*t.turnover <= t.count {
		return
	}
	fresh := columns{recent: make(map[string]int, t.count)}
	for col := range t.inUse {
		fresh.add(*col)
	}
	*t = columns{blocks: fresh.blocks, owned: fresh.owned, count: fresh.count, settled: fresh.recent}
}
