package api

import (
	"net/http"

	"plat/features"
	"plat/index"
	"plat/ingest"
)

// importDocument is the answer to whatever stores many features at once.
type importDocument struct {
	Collection string `json:"collection"`
	// ID is set for the POST of one feature.
	ID features.ID `json:"id,omitzero"`
	// Created is false if the collection, or the one feature, was there before.
	Created  bool               `json:"created"`
	Count    int                `json:"count"`
	Extent   []float64          `json:"extent"`
	Warnings []features.Warning `json:"warnings"`
	Links    []link             `json:"links"`
}

func (c *call) ingestOptions() ingest.Options {
	p := &c.query
	source := p.text("source-crs")
	// Part 4 names a body's system in a header. EPSG:4326 there would mean latitude first.
	switch header := c.GetHeader("Content-Crs"); {
	case header == "" || source != "" || findSystem(header) == findSystem(crs84):
	case findSystem(header) == findSystem(epsg3857):
		source = epsg3857
	default:
		p.fail("Content-Crs is %.80q; send features in %s or %s, or name their system with source-crs", header, crs84, epsg3857)
	}
	return ingest.Options{
		SourceCRS: source, Encoding: p.text("encoding"), Layer: p.text("layer"), IDProperty: p.text("id-property"), SkipInvalid: p.flag("skip-invalid"),
		MaxBytes: c.server.options.MaxUnzipped, ScratchDir: c.server.options.ScratchDir,
	}
}

func (p *params) settings() (settings features.Settings) {
	if p.has("index") {
		settings.Index = new(index.Kind(p.text("index")))
	}
	if p.has("time-property") {
		settings.TimeProperty = new(p.text("time-property"))
	}
	return settings
}

// upload replaces the collection on PUT, and adds to it on POST.
func (s *Server) upload(c *call) error {
	name, reader := c.segment("collection"), ingest.NewReader(c.body(s.options.MaxUpload), c.ingestOptions())
	defer reader.Close()
	options := features.ImportOptions{Append: c.Request.Method == http.MethodPost, Settings: c.query.settings()}
	if c.query.err != nil {
		return c.query.err
	}
	if options.Append && options.Settings == (features.Settings{}) {
		if feature, single, err := reader.Single(); err != nil {
			return err
		} else if single {
			return s.postItem(c, feature, reader.Warnings())
		}
	}
	if err := c.refuseCondition(); err != nil {
		return err
	}
	if err := c.enter(s.gates.imports); err != nil {
		return err
	}
	result, err := s.db.Import(c.ctx, name, reader.Features(), options)
	if err != nil {
		return err
	}
	result.Warnings = append(reader.Warnings(), result.Warnings...)
	return c.imported(name, result)
}

func (c *call) importDocument(name string, result features.ImportResult) importDocument {
	return importDocument{
		Collection: name, Created: result.Created, Count: result.Count, Extent: corners(result.Extent), Warnings: append([]features.Warning{}, result.Warnings...),
		Links: []link{c.link("collection", collectionURL(name), jsonType, "")},
	}
}

func (c *call) imported(name string, result features.ImportResult) error {
	status := http.StatusOK
	if result.Created {
		status = http.StatusCreated
		c.Header("Location", c.base()+collectionURL(name))
	}
	return c.sendJSON(status, jsonType, c.importDocument(name, result))
}

func (s *Server) postItem(c *call, feature features.Feature, warnings []features.Warning) error {
	name := c.segment("collection")
	condition, err := c.condition()
	if err != nil {
		return err
	}
	result, err := s.db.Put(c.ctx, name, feature, features.PutOptions{Condition: condition, CreateCollection: true})
	if err != nil {
		return err
	}
	c.written(&result)
	c.Header("Location", c.base()+itemURL(name, result.ID))
	document := c.importDocument(name, features.ImportResult{Created: result.Created, Count: 1, Extent: feature.Geometry.Bounds(), Warnings: warnings})
	if document.ID = result.ID; result.Created {
		return c.sendJSON(http.StatusCreated, jsonType, document)
	}
	return c.sendJSON(http.StatusOK, jsonType, document)
}
