package api

import (
	"iter"
	"net/http"
	"slices"
	"strings"

	"plat/api/internal/call"
	"plat/api/internal/encode"
	"plat/api/internal/spool"
	"plat/features"
	"plat/ingest"
	"plat/internal/fault"
)

// A collection, a selection from it and the result of a query can each be had as a file, in the same formats.

// fileFormats lists the values of f that ask for one.
func fileFormats() string {
	names := "geojson ndjson csv pmtiles"
	for _, format := range ingest.OutputFormats() {
		names += " " + format.Name
	}
	return names
}

// file is features to be sent as one.
type file struct {
	name, title, attribution string
	// priority is the collection's priority property, for tiles.
	priority   string
	properties []string
	// whole is set if the features are all those of the collection of that name.
	whole bool
	// records can be read several times. It is nil for a HEAD.
	records iter.Seq2[features.Record, error]
}

// resultFile describes the result of some kind of query on a collection, or on two.
func resultFile(kind string, from ...*features.Collection) file {
	// This leaves room for the kind in a name that would do for a collection.
	const longestStem = 112
	first := from[0].Info()
	f := file{name: first.Name, priority: first.PriorityProperty}
	if len(f.name) <= longestStem {
		f.name += "_" + kind
	}
	var credits []string
	for _, collection := range from {
		credit := collection.Info().Attribution
		if credit != "" && !slices.Contains(credits, credit) {
			credits = append(credits, credit)
		}
	}
	f.attribution = strings.Join(credits, "; ")
	return f
}

// wantsFile reports whether a query's result is to be gathered and sent as an export is. CSV is streamed instead.
func wantsFile(c *call.Call) bool {
	format := c.Query.Format()
	return format != "" && format != "json" && format != "csv"
}

// offeringFiles is for a query whose result can be a file. That then takes an export's slot before the query starts.
func (s *Server) offeringFiles(handle call.Handler) call.Handler {
	asExport := call.Behind(s.gates.Exports, handle)
	return func(c *call.Call) error {
		if _, err := readMaxZoom(&c.Query); err != nil {
			return err
		}
		if !wantsFile(c) {
			return handle(c)
		}
		if c.Query.System("crs").FromLonLat != nil {
			return fault.Invalid("f=%s is always in WGS 84 longitude and latitude; leave out crs, or use f=json or f=csv",
				c.Query.Format())
		}
		return asExport(c)
	}
}

// sendResult answers with computed features, in any format. f describes them.
func (s *Server) sendResult(c *call.Call, f file, result *features.Derived) error {
	if !wantsFile(c) {
		if encode.WantsCSV(c) {
			c.Attach(f.name + ".csv")
		}
		return encode.Computed(c, result)
	}
	f.properties = result.Properties
	if c.IsHead() {
		return s.sendFile(c, f)
	}
	kept, err := spool.Fill(s.options.ScratchDir, result.Features)
	if err != nil {
		return err
	}
	defer kept.Close()
	c.Leave(s.gates.Joins)
	f.records = kept.Records
	return s.sendFile(c, f)
}

// sendFile takes as long as it needs, since the query is over.
func (s *Server) sendFile(c *call.Call, f file) error {
	c.LiftTimeout()
	if c.Query.Format() == "pmtiles" {
		return s.sendArchive(c, f)
	}
	for _, format := range ingest.OutputFormats() {
		if format.Name == c.Query.Format() {
			return s.sendFileAs(c, f, format)
		}
	}
	return encode.File(c, f.name, f.properties, f.records)
}

func (s *Server) sendFileAs(c *call.Call, f file, format ingest.OutputFormat) error {
	c.Attach(f.name + format.Extension)
	if c.IsHead() {
		return c.SendHead(format.MediaType)
	}
	r := c.Reply(http.StatusOK, format.MediaType)
	options := ingest.WriteOptions{
		Format:      format.Name,
		Name:        f.name,
		Title:       f.title,
		Attribution: f.attribution,
		Properties:  f.properties,
		ScratchDir:  s.options.ScratchDir,
		Warn:        c.WarnInDetail,
	}
	if err := ingest.Write(c.Context, r, f.records, options); err != nil {
		return err
	}
	return r.Finish()
}
