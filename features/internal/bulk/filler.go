package bulk

import (
	"iter"
	"strconv"

	"plat/features/internal/layer"
	"plat/internal/store/page"
)

// pageFiller gathers rows as they go on pages. A huge one gets a page to itself.
type pageFiller struct {
	rows  []*pending
	bytes int
}

// add returns the page before, if the row has to start a new one.
func (f *pageFiller) add(row *pending) (full []*pending) {
	size := row.Bytes()
	if len(f.rows) == page.MaxRows || f.bytes+size > page.TargetBytes {
		full = f.take()
	}
	if f.rows == nil {
		f.rows = make([]*pending, 0, page.MaxRows)
	}
	f.rows = append(f.rows, row)
	f.bytes += size
	return full
}

// take ends the page, and returns nil if it is empty.
func (f *pageFiller) take() []*pending {
	rows := f.rows
	*f = pageFiller{}
	return rows
}

func inPages(rows []*pending) iter.Seq[[]*pending] {
	return func(yield func([]*pending) bool) {
		var filler pageFiller
		for _, row := range rows {
			full := filler.add(row)
			if full != nil && !yield(full) {
				return
			}
		}
		if last := filler.take(); last != nil {
			yield(last)
		}
	}
}

// encodeRows makes a page of the rows, giving the nth that came without an id newID(n).
func encodeRows(rows []*pending, newID func(n uint32) int64) layer.EncodedPage {
	var items [page.MaxRows]page.Item
	digits := make([]byte, 0, 8*len(rows))
	for i, row := range rows {
		items[i] = row.Item
		if row.unnamed > 0 {
			start := len(digits)
			digits = strconv.AppendInt(digits, newID(row.unnamed), 10)
			items[i].ID = digits[start:]
		}
	}
	return layer.EncodePage(items[:len(rows)])
}
