package kml

import (
	"bytes"
	"fmt"
	"math"

	"plat/ingest/internal/chunk"
	"plat/ingest/internal/markup"
)

// track is a gx:Track, whose times, positions and values come as lists in any order.
type track struct {
	// positions has the index of each gx:coord among the feature's lines, or -1 for one that is empty.
	positions []int32
	lists     []list
}

// list is a value for each position.
type list struct {
	name string
	// text has the values end to end, and ends where each ends.
	text []byte
	ends []int32
}

func (l *list) add(value []byte) {
	l.text = append(l.text, value...)
	l.ends = append(l.ends, int32(len(l.text)))
}

func readTrack(f *markup.Feature) {
	t := track{lists: []list{{name: "time"}}}
	for key := range f.Children() {
		switch string(key) {
		case "when":
			t.lists[0].add(f.Text())
		case "coord":
			index := int32(len(f.Lines.XY))
			if !readCoord(f).addTo(f, &f.Lines) {
				index = -1
			}
			t.positions = append(t.positions, index)
		case "extendeddata":
			t.readArrays(f)
		}
	}
	f.EndPath(&f.Lines, 2)
	for _, l := range t.lists {
		if len(l.ends) > 0 && len(l.ends) != len(t.positions) {
			f.Batch.Warn(unevenTrack)
		}
		start := int32(0)
		for i, end := range l.ends[:min(len(l.ends), len(t.positions))] {
			if t.positions[i] >= 0 {
				f.Track.Set([]byte(l.name), int(t.positions[i]), l.text[start:end])
			}
			start = end
		}
	}
}

var unevenTrack = chunk.Kind{
	Name:    "counts-differ",
	Message: "A track has more or fewer times or values than positions. They were paired in order.",
}

// readCoord reads a gx:coord, whose numbers have spaces between them or, by mistake, commas.
func readCoord(f *markup.Feature) position {
	text := f.Text()
	p := position{math.NaN(), math.NaN(), math.NaN()}
	axis := 0
	for word := range bytes.FieldsFuncSeq(text, func(r rune) bool { return r <= ' ' || r == ',' }) {
		if axis == len(p) {
			f.Fail(fmt.Errorf("the position %.60q has more than three numbers", text))
			break
		}
		p[axis] = coordinate(f, word)
		axis++
	}
	return p
}

// readArrays reads each gx:SimpleArrayData within the present element.
func (t *track) readArrays(f *markup.Feature) {
	for key := range f.Children() {
		if string(key) != "simplearraydata" {
			t.readArrays(f)
			continue
		}
		l := list{name: string(f.Attribute("name"))}
		for range f.Children() {
			l.add(f.Text())
		}
		if len(l.ends) > 0 {
			t.lists = append(t.lists, l)
		}
	}
}
