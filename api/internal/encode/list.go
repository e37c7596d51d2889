package encode

import (
	"net/http"

	"plat/api/internal/call"
	"plat/features"
	"plat/internal/store/page"
)

// unknownCount is for an answer that has no numberMatched.
const unknownCount = -1

// list writes features one by one, as a FeatureCollection or as CSV.
type list struct {
	call  *call.Call
	reply *call.Reply
	view  View
	// table is nil for GeoJSON.
	table *csvTable
	count int
	// members is any more that the FeatureCollection has, each with a comma after it.
	members []byte
}

// startList starts an answer in the format that the call asks for. propertyNames is called only for CSV.
func startList(c *call.Call, view View, propertyNames func() []string) list {
	if !WantsCSV(c) {
		r := c.Reply(http.StatusOK, GeoJSONType)
		r.Text(collectionStart)
		return list{call: c, reply: r, view: view}
	}
	table := newCSVTable(view.columns(propertyNames()))
	r := c.Reply(http.StatusOK, CSVType)
	r.Out = table.appendHeader(r.Out)
	return list{call: c, reply: r, view: view, table: table}
}

// addRecord writes a stored feature through the view.
func (l *list) addRecord(record features.Record) error {
	if l.table != nil {
		item, err := l.view.item(l.call, record)
		if err != nil {
			return err
		}
		return l.addItem(&item)
	}
	if err := l.next(); err != nil {
		return err
	}
	return l.view.writeGeoJSON(l.call, l.reply, record)
}

// addItem writes a feature as it is.
func (l *list) addItem(item *page.Item) error {
	if err := l.next(); err != nil {
		return err
	}
	var err error
	if l.table != nil {
		l.reply.Out, err = l.table.appendRow(l.reply.Out, item, l.reply)
	} else {
		l.reply.Out, err = appendFeature(l.reply.Out, item, l.reply)
	}
	return err
}

// next flushes before a feature rather than after, so that the last one written can be reopened.
func (l *list) next() error {
	// A flush asks too, but much work may give little text.
	if l.table != nil || l.view.Properties != nil || l.view.reshapes() {
		if err := l.call.Interrupted(); err != nil {
			return err
		}
	}
	if l.table == nil {
		separate(l.reply, l.count)
	}
	l.count++
	return l.reply.FlushIfFull()
}

// finish ends the answer. CSV has no place for the count or the links.
func (l *list) finish(matched int, links []call.Link) error {
	r := l.reply
	if l.table != nil {
		return r.Finish()
	}
	r.Text("],")
	r.Bytes(l.members)
	if matched >= 0 {
		r.Text(`"numberMatched":`)
		r.Integer(matched)
		r.Text(",")
	}
	r.Text(`"numberReturned":`)
	r.Integer(l.count)
	if len(links) > 0 {
		r.Text(",")
		writeLinks(r, links)
	}
	return finishExplained(l.call, r)
}
