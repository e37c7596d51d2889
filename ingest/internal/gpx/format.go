// Package gpx reads one layer of a GPX 1.0 or 1.1 file: its waypoints, its routes or its tracks.
package gpx

import (
	"io"
	"slices"
	"strings"

	"plat/ingest/internal/chunk"
	"plat/ingest/internal/markup"
	"plat/ingest/internal/spool"
	"plat/internal/fault"
)

// Format knows a file by its root element.
var Format = chunk.Format{
	Name:       "GPX",
	Extensions: map[string]chunk.Rank{".gpx": chunk.Data},
	Layered:    true,
	Text:       true,
	Recognises: func(head []byte) bool { return markup.Root(head) == "gpx" },
	Open:       open,
}

type layer struct {
	name, element, unit string
	read                markup.ReadFunc
}

var layers = []layer{
	{name: "waypoints", element: "wpt", unit: "waypoint", read: readWaypoint},
	{name: "routes", element: "rte", unit: "route", read: readPath},
	{name: "tracks", element: "trk", unit: "track", read: readPath},
}

// stream takes the layer that was asked for, or else the file's only one.
type stream struct {
	document *markup.Document
	// asked is a layer's name, or empty.
	asked string
	// met names the layers that have features, so far.
	met   []string
	count int
	// again, unless nil, is the file from its start, for if it lacks the layer that it is named after.
	again *chunk.Input
}

func isLayer(name string) bool {
	return slices.ContainsFunc(layers, func(l layer) bool { return l.name == name })
}

func open(in *chunk.Input) (chunk.Stream, error) {
	in.Heeded.Layer = true
	s := &stream{asked: strings.ToLower(in.Layer)}
	if s.asked != "" && !isLayer(s.asked) {
		return nil, fault.Invalid("a GPX file has no layer %.100q; set layer to one of waypoints, routes, tracks", in.Layer)
	}
	if namesake := strings.ToLower(in.Namesake); isLayer(namesake) {
		head := slices.Clone(in.Head)
		file, err := in.File()
		if err != nil {
			return nil, err
		}
		s.asked = namesake
		s.again = fromStart(*in, head, file)
		in = fromStart(*in, head, file)
	}
	return s, s.start(in)
}

func fromStart(in chunk.Input, head []byte, file *spool.File) *chunk.Input {
	in.Head = head
	in.Stream = file.Stream()
	return &in
}

func (s *stream) start(in *chunk.Input) (err error) {
	s.document, err = markup.Open(in)
	return err
}

func (s *stream) Next() (chunk.Job, error) {
	job, err := s.document.NextJob(s.visit)
	switch {
	case err != io.EOF:
		return job, err
	case s.count == 0 && s.again != nil:
		in := s.again
		*s = stream{}
		if err := s.start(in); err != nil {
			return job, err
		}
		return s.Next()
	case s.asked == "" && len(s.met) > 1:
		return job, fault.Invalid("there are %d layers; set layer to one of %s", len(s.met), strings.Join(s.met, ", "))
	case s.count == 0 && len(s.met) > 0:
		return job, fault.Invalid("the file has no %s; set layer to one of %s", s.asked, strings.Join(s.met, ", "))
	}
	return job, io.EOF
}

func (s *stream) visit() {
	key := s.document.Key()
	i := slices.IndexFunc(layers, func(l layer) bool { return l.element == string(key) })
	if i < 0 {
		if string(key) == "extensions" || string(key) == "metadata" {
			s.document.Skip()
		}
		return
	}
	l := &layers[i]
	if !slices.Contains(s.met, l.name) {
		s.met = append(s.met, l.name)
	}
	if l.name != s.asked && (s.asked != "" || len(s.met) > 1) {
		s.document.Skip()
		return
	}
	s.count++
	s.document.Take(l.unit, s.count, 0, l.read)
}
