package kml

import (
	"bytes"
	"sort"
	"strings"
	"sync"

	"plat/ingest/internal/markup"
	"plat/internal/fault"
)

// maxSchemaBytes bounds the memory for all of a file's schemas, in which a field counts as its names and fieldBytes.
const (
	maxSchemaBytes = 64 << 20
	fieldBytes     = 128
)

// schemas has the types of a file's fields. The stream adds to it while jobs look things up.
type schemas struct {
	mutex sync.RWMutex
	// byName has each schema under its id and its name, in the file's order.
	byName map[string][]*schema
	// placemarks has the keys of the elements that KML 2.0 lets a schema derive from Placemark.
	// It is for the stream alone, as are count and bytes.
	placemarks   map[string]bool
	count, bytes int
}

type schema struct {
	// number is its place among the file's, from 0.
	number int
	fields map[string]markup.Type
}

func newSchemas() *schemas {
	return &schemas{byName: map[string][]*schema{}, placemarks: map[string]bool{}}
}

func (all *schemas) read(s *markup.Scanner) {
	id := string(s.Attribute("id"))
	name := string(s.Attribute("name"))
	isPlacemark := string(s.Attribute("parent")) == "Placemark"
	next := &schema{number: all.count, fields: map[string]markup.Type{}}
	all.count++
	all.spend(s, 2*fieldBytes+len(id)+len(name))
	for key := range s.Children() {
		if string(key) == "simplefield" {
			field := string(s.Attribute("name"))
			next.fields[field] = typeOf(s.Attribute("type"))
			all.spend(s, fieldBytes+len(field))
		}
	}
	if isPlacemark {
		all.placemarks[strings.ToLower(name)] = true
	}
	all.mutex.Lock()
	defer all.mutex.Unlock()
	all.byName[id] = append(all.byName[id], next)
	all.byName[name] = append(all.byName[name], next)
}

func (all *schemas) spend(s *markup.Scanner, size int) {
	all.bytes += size
	if all.bytes > maxSchemaBytes {
		s.Fail(fault.New(fault.ErrTooLarge, "the file's schemas take more than %d MB; split it", maxSchemaBytes>>20))
	}
}

func typeOf(name []byte) markup.Type {
	switch string(bytes.TrimPrefix(bytes.ToLower(name), []byte("xsd:"))) {
	case "int", "uint", "short", "ushort", "float", "double", "integer", "long", "decimal":
		return markup.Number
	case "bool", "boolean":
		return markup.Boolean
	}
	return markup.String
}

// find returns the last schema of that id or name among the file's first count, or nil.
// Later ones do not count, since how far the stream has got is a matter of chance.
func (all *schemas) find(name []byte, count int) *schema {
	all.mutex.RLock()
	defer all.mutex.RUnlock()
	named := all.byName[string(name)]
	earlier := sort.Search(len(named), func(i int) bool { return named[i].number >= count })
	if earlier == 0 {
		return nil
	}
	return named[earlier-1]
}
