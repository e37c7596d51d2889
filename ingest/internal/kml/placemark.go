package kml

import (
	"bytes"
	"errors"

	"plat/features"
	"plat/ingest/internal/chunk"
	"plat/ingest/internal/markup"
)

var unknownSchema = chunk.Kind{
	Name:    "unknown-schema",
	Message: "Data whose schema is in another file, or comes after it, was kept as text.",
}

// setting is what a placemark takes from the file before it.
type setting struct {
	folder []byte
	times  times
	// idPrefix is a layer's name and a point, or nil.
	idPrefix []byte
	// The first schemaCount of the schemas have been met.
	schemas     *schemas
	schemaCount int
}

func (s *setting) readPlacemark(f *markup.Feature) {
	if id := f.Attribute("id"); len(id) > 0 {
		f.ID = s.parseID(id)
	}
	var derived *schema
	if string(f.Key()) != "placemark" {
		derived = s.schemas.find(f.Name(), s.schemaCount)
	}
	when := s.times
	for key := range f.Children() {
		switch string(key) {
		case "name":
			f.Properties.AddText("name", f.Text())
		case "description":
			f.Properties.AddText("description", f.Text())
		case "address":
			f.Properties.AddText("address", f.Text())
		case "phonenumber":
			f.Properties.AddText("phoneNumber", f.Text())
		case "snippet":
			f.Properties.AddText("snippet", f.Text())
		case "timestamp", "timespan":
			when = readTimes(f.Scanner)
		case "extendeddata", "metadata":
			s.readData(f)
		case "placemark":
			f.Fail(errors.New("it holds another placemark"))
		default:
			if !readGeometry(f) && derived != nil {
				readDerivedField(f, derived)
			}
		}
	}
	f.Properties.AddText("timestamp", []byte(when.stamp))
	f.Properties.AddText("begin", []byte(when.begin))
	f.Properties.AddText("end", []byte(when.end))
	if !f.Properties.Has("folder") {
		f.Properties.AddText("folder", s.folder)
	}
}

// parseID takes "roads.7" in the layer roads for 7: an id in XML cannot start with a digit, so GDAL
// writes a feature's number that way. Those of further layers stay whole, and so distinct.
func (s *setting) parseID(id []byte) features.ID {
	number := bytes.TrimPrefix(id, s.idPrefix)
	if len(number) > 0 && len(bytes.Trim(number, "0123456789")) == 0 {
		id = number
	}
	return features.ParseID(string(id))
}

func readDerivedField(f *markup.Feature, derived *schema) {
	if as, isField := derived.fields[string(f.Name())]; isField {
		f.Leaves(func(name, text []byte) { f.Properties.Add(name, text, as) })
	}
}

// readData reads ExtendedData. Only a schema gives a value any type but text.
func (s *setting) readData(f *markup.Feature) {
	var room [64]byte
	for key := range f.Children() {
		switch string(key) {
		case "data", "simpledata":
			name := append(room[:0], f.Attribute("name")...)
			readValue(f, name)
		case "schemadata":
			s.readSchemaData(f)
		default:
			f.Leaves(func(name, text []byte) { f.Properties.Add(name, text, markup.String) })
		}
	}
}

// readValue takes a Data element's value, or else its own text.
func readValue(f *markup.Feature, name []byte) {
	found := false
	f.Leaves(func(element, text []byte) {
		if !bytes.EqualFold(element, []byte("displayName")) {
			f.Properties.Add(name, text, markup.String)
			found = true
		}
	})
	if !found {
		f.Properties.Add(name, nil, markup.String)
	}
}

func (s *setting) readSchemaData(f *markup.Feature) {
	address := f.Attribute("schemaUrl")
	var fields map[string]markup.Type
	if known := s.schemas.find(address[bytes.LastIndexByte(address, '#')+1:], s.schemaCount); known != nil {
		fields = known.fields
	} else if len(address) > 0 {
		f.Batch.Warn(unknownSchema)
	}
	var room [64]byte
	for key := range f.Children() {
		if string(key) == "simpledata" {
			name := append(room[:0], f.Attribute("name")...)
			f.Properties.Add(name, f.Text(), fields[string(name)])
		}
	}
}

// times is a TimeStamp or a TimeSpan, as it is written.
type times struct {
	stamp, begin, end string
}

func readTimes(s *markup.Scanner) (t times) {
	for key := range s.Children() {
		switch string(key) {
		case "when":
			t.stamp = string(s.Text())
		case "begin":
			t.begin = string(s.Text())
		case "end":
			t.end = string(s.Text())
		}
	}
	return t
}

func (t times) cut() times { return times{stamp: cut(t.stamp), begin: cut(t.begin), end: cut(t.end)} }

func (t times) size() int { return len(t.stamp) + len(t.begin) + len(t.end) }
