package kml

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"plat/ingest/internal/charset"
	"plat/ingest/internal/chunk"
	"plat/ingest/internal/markup"
	"plat/internal/fault"
)

const (
	// maxInherited is the most bytes of a folder's path or time, which each of its placemarks repeats.
	maxInherited = 1024
	// maxListed is how many folders an error names.
	maxListed = 50
)

var (
	networkLinks = chunk.Kind{
		Name:    "network-link",
		Message: "Network links are never followed, so their features were left out; import the files that they name.",
	}
	leftOut = chunk.Kind{
		Name:    "not-a-placemark",
		Message: "Overlays, tours, updates, included files and any geometry outside a placemark were left out.",
	}
)

// container is an open Folder or Document, with what it hands down to its placemarks.
type container struct {
	depth    int
	isFolder bool
	// label is its id, or else its name.
	label string
	// outer is the path of the folders around it, and path has its own name too.
	outer, path string
	times       times
	// isWanted is set if it is, or lies in, the layer that was asked for.
	isWanted bool
}

// stream cuts a file into jobs of placemarks.
type stream struct {
	document *markup.Document
	layer    string
	warnings *chunk.Warnings
	schemas  *schemas
	// isRead reports whether the file that a network link names is read anyway.
	isRead func(address string) bool
	// open starts with the file itself.
	open []container
	// read is for a placemark here. It is nil after a change to what they inherit.
	read markup.ReadFunc
	// idPrefix comes from the container of the first placemark taken.
	idPrefix []byte
	// names lists some of the containers.
	names        []string
	foundLayer   bool
	count, taken int
}

func open(in *chunk.Input) (chunk.Stream, error) {
	s := &stream{schemas: newSchemas(), isRead: func(string) bool { return false }}
	return s, s.start(in)
}

// start turns to a file.
func (s *stream) start(in *chunk.Input) (err error) {
	in.Heeded.Layer = true
	s.layer = in.Layer
	s.warnings = in.Warnings
	s.open = []container{{isWanted: in.Layer == ""}}
	s.read = nil
	s.document, err = markup.Open(in)
	return err
}

func (s *stream) Next() (chunk.Job, error) {
	job, err := s.document.NextJob(s.visit)
	if err == io.EOF {
		return job, s.end()
	}
	return job, err
}

// end returns io.EOF, or refuses a file that gave no features, unless it simply has none.
func (s *stream) end() error {
	if s.taken > 0 {
		return io.EOF
	}
	if s.layer != "" && !s.foundLayer {
		return fault.Invalid("there is no folder %.100q; leave out layer to take every placemark, or set it to one of: %s",
			s.layer, strings.Join(s.names, ", "))
	}
	if links := s.warnings.Find(networkLinks); links != nil {
		return fault.Invalid("the KML has no placemarks, only network links, which are never followed; "+
			"import the files that they name: %s", strings.Join(links.Places, ", "))
	}
	if others := s.warnings.Find(leftOut); others != nil {
		return fault.Invalid("the KML has no placemarks, and Plat reads nothing else of it, such as the %s",
			others.Places[0])
	}
	return io.EOF
}

// visit takes each start tag outside the placemarks.
func (s *stream) visit() {
	d := s.document
	for s.open[len(s.open)-1].depth >= d.Depth() {
		s.open = s.open[:len(s.open)-1]
		s.read = nil
	}
	here := &s.open[len(s.open)-1]
	switch key := d.Key(); string(key) {
	case "placemark":
		s.take(here)
	case "folder", "document":
		inner := *here
		inner.depth = d.Depth()
		inner.isFolder = string(key) == "folder"
		inner.outer = here.path
		inner.label = cut(string(d.Attribute("id")))
		s.open = append(s.open, inner)
	case "name":
		if d.Depth() == here.depth+1 {
			d.Read(func(name *markup.Scanner) { s.name(here, string(name.Text())) })
		}
	case "timestamp", "timespan":
		if d.Depth() == here.depth+1 {
			d.Read(func(element *markup.Scanner) { here.times = readTimes(element).cut() })
			s.read = nil
		}
	case "schema":
		d.Read(s.schemas.read)
		s.read = nil
	case "networklink":
		d.Read(func(link *markup.Scanner) { s.noteLink(here, readTarget(link)) })
	case "groundoverlay", "screenoverlay", "photooverlay", "tour", "update", "include", "coordinates", "track":
		s.warn(here, leftOut, fmt.Sprintf("%s at byte %d", d.Name(), d.Offset()))
		d.Skip()
	default:
		if s.schemas.placemarks[string(key)] {
			s.take(here)
		}
	}
}

func (s *stream) noteLink(here *container, address string) {
	if !s.isRead(address) {
		s.warn(here, networkLinks, fmt.Sprintf("%.200q", address))
	}
}

func (s *stream) warn(here *container, kind chunk.Kind, place string) {
	if here.isWanted {
		s.warnings.Add(kind, chunk.Text(place))
	}
}

func (s *stream) name(c *container, name string) {
	if name == "" {
		return
	}
	if strings.EqualFold(name, s.layer) {
		c.isWanted = true
		s.foundLayer = true
	}
	name = cut(name)
	c.label = cmp.Or(c.label, name)
	if len(s.names) < maxListed && !slices.Contains(s.names, name) {
		s.names = append(s.names, name)
	}
	if c.isFolder {
		c.path = cut(strings.TrimPrefix(c.outer+"/", "/") + name)
		s.read = nil
	}
}

func cut(text string) string {
	if len(text) <= maxInherited {
		return text
	}
	return string(charset.TrimPartialRune([]byte(text[:maxInherited])))
}

func (s *stream) take(here *container) {
	s.count++
	if !here.isWanted {
		s.document.Skip()
		return
	}
	if s.taken == 0 && here.label != "" {
		s.idPrefix = []byte(here.label + ".")
	}
	if s.read == nil {
		around := &setting{
			folder:      []byte(here.path),
			times:       here.times,
			idPrefix:    s.idPrefix,
			schemas:     s.schemas,
			schemaCount: s.schemas.count,
		}
		s.read = around.readPlacemark
	}
	s.taken++
	s.document.Take("placemark", s.count, len(here.path)+here.times.size(), s.read)
}

// readTarget returns the address in a network link.
func readTarget(link *markup.Scanner) (address string) {
	for key := range link.Children() {
		if string(key) != "link" && string(key) != "url" {
			continue
		}
		for key := range link.Children() {
			if string(key) == "href" {
				address = string(link.Text())
			}
		}
	}
	return address
}
