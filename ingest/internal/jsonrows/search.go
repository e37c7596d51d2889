package jsonrows

import (
	"fmt"
	"slices"
	"strings"

	"plat/ingest/internal/chunk"
	"plat/ingest/internal/jsonfile"
	"plat/ingest/internal/spool"
	"plat/internal/geometry/crs"
	"plat/internal/props"
)

const (
	// An object is searched this deep for this many parts.
	maxPartDepth = 6
	maxParts     = 100
)

// part is an array of objects within a wrapper, an object that has "features", or a table of another shape.
type part struct {
	// path is the names that lead to it, with points between.
	path       string
	start, end int64
	// isCollection is set for an object that has "features".
	isCollection bool
	shape        shape
	cutShort     bool
	// system is the nearest member around it that names a coordinate system, or nil.
	system *systemMember
	// declared is what that names, and warnings what reading it gave, once the part is looked into.
	declared *crs.System
	warnings chunk.Warnings
}

func (p part) size() int64 { return p.end - p.start }

// wrapper is what a file's first object holds.
type wrapper struct {
	file  *spool.File
	parts []part
	// other is the largest table that is not a list of objects, and header the last list of column names.
	other  part
	header []props.Value
	// system is the outermost object's.
	system *systemMember
	// likeGeoJSON is set by a member that a feature or a geometry has.
	likeGeoJSON bool
	cutShort    bool
}

// outline is what tells an object's shape.
type outline struct {
	members, objects, arrays int
	// firstName is that of the first member of the last value that is an object, and alike is set if two in a row
	// have had the same. numbered counts those for which it is a number.
	firstName string
	alike     bool
	numbered  int
}

func (o *outline) addObject(firstName string) {
	o.objects++
	o.alike = o.alike || firstName != "" && firstName == o.firstName
	o.firstName = firstName
	if firstName != "" && strings.Trim(firstName, "0123456789") == "" {
		o.numbered++
	}
}

func (o *outline) shape() shape {
	allColumns := o.members == o.arrays || o.members == o.numbered
	switch {
	case allColumns && 1 < o.members && o.members <= maxCursors:
		return columnar
	case o.members == o.objects && o.alike:
		return keyed
	}
	return noShape
}

// search notes the parts of the object that comes next, and returns its first name.
// prefix is its path and a point, unless it is outermost.
func (w *wrapper) search(c *jsonfile.Cursor, prefix string, depth int) (firstName string) {
	object := part{path: strings.TrimSuffix(prefix, "."), start: c.Offset()}
	before := len(w.parts)
	var seen outline
	for more := c.Enter('{'); more; more = c.More('{') {
		name := c.Name()
		next := c.Peek()
		if seen.members == 0 {
			firstName = name
		}
		seen.members++
		w.likeGeoJSON = w.likeGeoJSON || depth == 1 && isGeoJSONMember(name, next)
		object.isCollection = object.isCollection || name == "features" && next == '['
		switch {
		case name == "spatialReference" && next == '{', name == "crs" && (next == '{' || next == '"'):
			object.system = &systemMember{name: name, offset: c.Offset()}
			c.Skip()
		case name == jsonfile.TransferLimit && next == 't':
			object.cutShort = true
			c.Skip()
		case next == '[':
			if w.addArray(c, prefix, name, depth) {
				seen.arrays++
			}
		case next == '{' && depth < maxPartDepth:
			seen.addObject(w.search(c, fmt.Sprintf("%s%.100s.", prefix, name), depth+1))
		default:
			c.Skip()
		}
	}
	object.end = c.Offset()
	object.shape = seen.shape()
	w.addOther(object)
	if object.isCollection && depth > 1 && c.Err == nil {
		w.addCollection(before, object)
	}
	w.spreadSystem(object, before)
	w.system = object.system
	// A collection warns for itself.
	w.cutShort = w.cutShort || object.cutShort && (!object.isCollection || depth == 1)
	return firstName
}

func isGeoJSONMember(name string, next byte) bool {
	return name == "geometry" && next != '"' || (name == "coordinates" || name == "geometries") && next == '['
}

// spreadSystem gives an object's coordinate system to the parts in it that have none. They start at first.
func (w *wrapper) spreadSystem(object part, first int) {
	for i := first; i < len(w.parts); i++ {
		if w.parts[i].system == nil {
			w.parts[i].system = object.system
		}
	}
	if w.other.system == nil && w.other.start >= object.start {
		w.other.system = object.system
	}
}

// addArray reports whether the array may be a column: one that starts with a plain value.
func (w *wrapper) addArray(c *jsonfile.Cursor, prefix, name string, depth int) bool {
	array := part{path: fmt.Sprintf("%s%.100s", prefix, name), start: c.Offset()}
	if !c.Enter('[') {
		return false
	}
	first := c.Peek()
	before := len(w.parts)
	if first == '{' && depth < maxPartDepth && mayHoldLayers(name) {
		w.searchLayers(c, array.path, depth)
	} else {
		c.Leave()
	}
	array.end = c.Offset()
	if namesColumns(name) {
		w.header = readHeader(jsonfile.NewCursor(w.section(array), array.start))
	}
	switch {
	case len(w.parts) > before:
	case first == '{' && len(w.parts) < maxParts:
		w.parts = append(w.parts, array)
	case first == '[':
		array.shape = tuples
		w.addOther(array)
	}
	return first != '{' && first != '['
}

// section returns the file up to a part's end, so that a cursor on a small part has a small buffer.
func (w *wrapper) section(p part) *spool.File { return spool.NewFile(w.file.Name, w.file, p.end) }

func namesColumns(name string) bool {
	return name == "columns" || name == "columnNames" || name == "fields" || name == "header" || name == "headers"
}

// mayHoldLayers knows the arrays in which ArcGIS services and web maps put several feature sets.
func mayHoldLayers(name string) bool {
	return name == "layers" || name == "operationalLayers" || name == "results"
}

// searchLayers reads the rest of an array, and notes the collections in its elements.
func (w *wrapper) searchLayers(c *jsonfile.Cursor, path string, depth int) {
	layers := wrapper{file: w.file}
	for number, more := 0, true; more; more = c.More('[') {
		if c.Peek() != '{' {
			c.Leave()
			break
		}
		layers.search(c, fmt.Sprintf("%s.%d.", path, number), depth+1)
		layers.parts = slices.DeleteFunc(layers.parts, func(p part) bool { return !p.isCollection })
		number++
		if len(layers.parts) == 0 && number == maxParts {
			c.Leave() // They are rows.
			break
		}
	}
	room := maxParts - len(w.parts)
	w.parts = append(w.parts, layers.parts[:min(len(layers.parts), room)]...)
}

func (w *wrapper) addOther(table part) {
	if table.shape != noShape && table.size() > w.other.size() {
		table.isCollection = false
		w.other = table
	}
}

// addCollection puts an object in place of its own parts, which start at first, if it is a collection of features.
func (w *wrapper) addCollection(first int, object part) {
	if first < maxParts && jsonfile.NewCursor(w.section(object), object.start).Kind() != jsonfile.Other {
		w.parts = append(w.parts[:first], object)
	}
}
