package lookup

import (
	"bytes"
	"slices"
)

// code is a key's place among those of a dictionary.
type code = uint16

// noCode is for a row that holds no feature.
const noCode = ^code(0)

// keyList is keys, end to end.
type keyList struct {
	text []byte
	ends []uint32
}

func (list *keyList) len() int { return len(list.ends) }

func (list *keyList) key(i int) []byte {
	if i == 0 {
		return list.text[:list.ends[0]]
	}
	return list.text[list.ends[i-1]:list.ends[i]]
}

// reset empties the list, and makes room for about so much text and so many keys.
func (list *keyList) reset(text, keys int) {
	list.text = slices.Grow(list.text[:0], text)
	list.ends = slices.Grow(list.ends[:0], keys)
}

// endKey makes a key of what has been appended to the text.
func (list *keyList) endKey() { list.ends = append(list.ends, uint32(len(list.text))) }

// dictionary is a block's distinct keys in order, and the rows that have each. It holds no pointers to scan.
type dictionary struct {
	keyList
	signposts
	// rows is in the order of their keys, and then of themselves. Those with a code start at starts[code].
	rows   []row
	starts []uint16
	// codes is the reverse, by row.
	codes []code
}

func (d *dictionary) bytes() int64 {
	keys := cap(d.text) + 4*cap(d.ends) + len(d.shared) + 8*cap(d.posts)
	return int64(keys + 2*(cap(d.rows)+cap(d.starts)+cap(d.codes)))
}

// rowsOf returns the rows with the codes from one up to another.
func (d *dictionary) rowsOf(from, to int) []row { return d.rows[d.starts[from]:d.starts[to]] }

func (d *dictionary) codeOf(r row) code {
	if int(r) >= len(d.codes) {
		return noCode
	}
	return d.codes[r]
}

// dictionaryBuilder takes rows in the order that a dictionary has them.
type dictionaryBuilder struct {
	dictionary
	lastRow row
}

// reset makes room for about so much text, and so many rows.
func (b *dictionaryBuilder) reset(text, rows int) {
	b.keyList.reset(text, rows)
	b.starts = slices.Grow(b.starts[:0], rows)
	b.rows = make([]row, 0, rows) // The dictionary keeps it.
	b.lastRow = 0
}

func (b *dictionaryBuilder) add(key []byte, rows ...row) {
	if b.len() == 0 || !bytes.Equal(key, b.key(b.len()-1)) {
		b.text = append(b.text, key...)
		b.endKey()
		b.starts = append(b.starts, uint16(len(b.rows)))
	}
	b.rows = append(b.rows, rows...)
	b.lastRow = max(b.lastRow, rows[len(rows)-1])
}

func (b *dictionaryBuilder) finish() *dictionary {
	d := &dictionary{
		keyList: keyList{text: slices.Clone(b.text), ends: slices.Clone(b.ends)},
		rows:    b.rows,
		starts:  slices.Concat(b.starts, []uint16{uint16(len(b.rows))}),
		codes:   slices.Repeat([]code{noCode}, int(b.lastRow)+1),
	}
	d.signposts = signpostsOf(&d.keyList)
	for c := range d.len() {
		for _, r := range d.rowsOf(c, c+1) {
			d.codes[r] = code(c)
		}
	}
	return d
}
