package markup

import (
	"bytes"

	"plat/ingest/internal/chunk"
	"plat/internal/fault"
	"plat/internal/props"
)

// maxSeries is how many things may be known of a track's positions.
const maxSeries = 64

var droppedSeries = chunk.Kind{
	Name:    "dropped-field",
	Message: "A track's points have more than 64 fields; the others were left out.",
}

// Track gathers the property "points": for each field, such as "time", an array with a value for each position.
type Track struct {
	series []series
	// bytes is the size of all the values, and dropped is set if there were too many series.
	bytes   int
	dropped bool
	// begin and end are the first and the last value of "time".
	begin, end []byte
}

type series struct {
	name string
	// json has count values, each followed by a comma.
	json  []byte
	count int
}

const nullEntry = "null,"

// Set gives a value to a position, by its index among the feature's lines. Those of one name must come in order;
// of two for one position, the first counts. A quantity becomes a number.
func (t *Track) Set(name []byte, position int, text []byte) {
	s := t.find(name)
	if s == nil || position < s.count || len(text) == 0 || t.bytes > chunk.MaxFeatureBytes {
		return
	}
	before := len(s.json)
	s.padTo(position)
	if IsQuantity(name, text) {
		s.json = append(s.json, text...)
	} else {
		s.json = props.AppendString(s.json, text)
	}
	s.json = append(s.json, ',')
	s.count++
	t.bytes += len(s.json) - before
	if s.name == "time" {
		t.end = append(t.end[:0], text...)
		if t.begin == nil {
			t.begin = bytes.Clone(text)
		}
	}
}

func (t *Track) find(name []byte) *series {
	for i := range t.series {
		if t.series[i].name == string(name) {
			return &t.series[i]
		}
	}
	if len(t.series) == maxSeries {
		t.dropped = true
		return nil
	}
	t.series = append(t.series, series{name: string(name)})
	return &t.series[len(t.series)-1]
}

func (s *series) padTo(count int) {
	for ; s.count < count; s.count++ {
		s.json = append(s.json, nullEntry...)
	}
}

// addTrack adds the properties "begin" and "end", unless the feature has its own, and "points".
func (f *Feature) addTrack() {
	t := &f.Track
	if len(t.series) == 0 {
		return
	}
	size := t.bytes
	for _, s := range t.series {
		size += len(nullEntry) * max(len(f.Lines.XY)-s.count, 0)
	}
	if size > chunk.MaxFeatureBytes {
		f.Fail(fault.New(fault.ErrTooLarge, "the fields of the track's points take more than %d MB; "+
			"split it into several features", chunk.MaxFeatureBytes>>20))
		return
	}
	if t.dropped {
		f.Batch.Warn(droppedSeries)
	}
	object := append(make([]byte, 0, size), '{')
	for i := range t.series {
		s := &t.series[i]
		if s.count == 0 {
			continue
		}
		s.padTo(len(f.Lines.XY))
		object = props.AppendName(object, props.AppendString(nil, s.name))
		object = append(object, '[')
		object = append(object, s.json[:len(s.json)-1]...)
		object = append(object, ']')
	}
	if !f.Properties.Has("begin") && !f.Properties.Has("end") {
		f.Properties.AddText("begin", t.begin)
		f.Properties.AddText("end", t.end)
	}
	if len(object) > 1 {
		f.Properties.addJSON([]byte("points"), append(object, '}'))
	}
}
