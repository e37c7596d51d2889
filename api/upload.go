package api

import (
	"encoding/json"
	"net/http"

	"plat/api/internal/call"
	"plat/features"
	"plat/ingest"
)

const uploadParams = "index source-crs encoding layer id-property time-property skip-invalid " +
	"indexed-properties similarity-index geometry-columns antimeridian time-format priority-property"

// upload replaces the collection on PUT, and adds to it on POST.
func (s *Server) upload(c *call.Call) error {
	reader := ingest.NewReader(c.Body(), s.ingestOptions(c))
	defer reader.Close()
	options := features.ImportOptions{Append: c.Request.Method == http.MethodPost, Settings: readSettings(&c.Query)}
	if err := c.Query.Err(); err != nil {
		return err
	}
	if options.Append && options.Settings == (features.Settings{}) {
		feature, single, err := reader.Single()
		if err != nil {
			return err
		}
		if single {
			return s.postFeature(c, feature, reader.Warnings())
		}
	}
	if err := s.admitImport(c); err != nil {
		return err
	}
	name := c.CollectionName()
	result, err := s.db.Import(c.Context, name, reader.Features(), options)
	if err != nil {
		return err
	}
	result.Warnings = append(reader.Warnings(), result.Warnings...)
	return answerImport(c, name, result)
}

// admitImport comes before whatever stores many features at once.
func (s *Server) admitImport(c *call.Call) error {
	if err := c.RefuseCondition(); err != nil {
		return err
	}
	return c.Enter(s.gates.Imports)
}

// ingestOptions says how to read the request's body. A bad option is noted in the call's parameters.
func (s *Server) ingestOptions(c *call.Call) ingest.Options {
	p := &c.Query
	source, authorityOrder := sourceCRS(c)
	return ingest.Options{
		SourceCRS:       source,
		AuthorityOrder:  authorityOrder,
		Encoding:        p.Text("encoding"),
		Layer:           p.Text("layer"),
		GeometryColumns: p.Text("geometry-columns"),
		Antimeridian:    p.Text("antimeridian"),
		IDProperty:      p.Text("id-property"),
		SkipInvalid:     p.Flag("skip-invalid"),
		MaxBytes:        s.options.MaxUnzipped,
		ScratchDir:      s.options.ScratchDir,
		Context:         c.Context,
	}
}

// sourceCRS prefers the parameter, whose x always comes first, to the header, which follows the authority's order.
func sourceCRS(c *call.Call) (source string, authorityOrder bool) {
	source = c.Query.Text("source-crs")
	header := c.Request.Header.Get("Content-Crs")
	if source != "" || header == "" {
		return source, false
	}
	system := c.Query.SystemIn("Content-Crs", header)
	if system == call.CRS84 || system == call.CRS84h {
		return "", false
	}
	return system.URI, true
}

// importDocument is the answer to an upload, or to a join or dissolve that is stored.
type importDocument struct {
	Collection string `json:"collection"`
	// ID is set for the POST of one feature.
	ID features.ID `json:"id,omitzero"`
	// Created is false if the collection, or the one feature, was there before.
	Created bool `json:"created"`
	Count   int  `json:"count"`
	// Replaced is set for an append.
	Replaced *int               `json:"replaced,omitempty"`
	Extent   []float64          `json:"extent"`
	Warnings []features.Warning `json:"warnings"`
	// Explain is set only for a join or dissolve.
	Explain json.RawMessage `json:"explain,omitempty"`
	Links   []call.Link     `json:"links"`
}

func describeImport(c *call.Call, name string, result features.ImportResult) importDocument {
	document := importDocument{
		Collection: name,
		Created:    result.Created,
		Count:      result.Count,
		Extent:     corners(result.Extent),
		Warnings:   append(append([]features.Warning{}, result.Warnings...), c.Warnings()...), // Never null.
		Explain:    c.Explanation(),
		Links:      []call.Link{c.Link("collection", collectionURL(name), call.JSONType, "")},
	}
	if isAppend := c.Request.Method == http.MethodPost && !c.Query.Has("into"); isAppend {
		document.Replaced = &result.Replaced
	}
	return document
}

func (d *importDocument) status() int {
	if d.Created {
		return http.StatusCreated
	}
	return http.StatusOK
}

func answerImport(c *call.Call, name string, result features.ImportResult) error {
	if result.Created {
		c.SetHeader("Location", c.Base()+collectionURL(name))
	}
	document := describeImport(c, name, result)
	return c.SendJSONAs(document.status(), call.JSONType, document)
}
