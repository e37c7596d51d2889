package api

import (
	"io"
	"net/http"
	"unicode/utf8"

	"plat/features"
	"plat/ingest"
	"plat/internal/fault"
)

// parseID refuses bytes that are not UTF-8. As an id they would all become U+FFFD, and so name one feature.
func parseID(text string) (features.ID, error) {
	if !utf8.ValidString(text) {
		return features.ID{}, fault.Invalid("the id %.100q is not UTF-8; percent-encode an id's UTF-8 bytes", text)
	}
	return features.ParseID(text), nil
}

// lookUp returns the feature with an id from a URL.
func lookUp(collection *features.Collection, text string) (features.Record, error) {
	id, err := parseID(text)
	if err != nil {
		return features.Record{}, err
	}
	return collection.Get(id)
}

func (s *Server) getItem(c *call) error {
	collection, err := c.collection()
	if err != nil {
		return err
	}
	v, err := c.view(collection)
	if err != nil {
		return err
	}
	record, err := lookUp(collection, c.segment("id"))
	if err != nil || c.notModified(record.Version()) {
		return err
	}
	r := c.reply(http.StatusOK, geoJSONType)
	if r.out, err = v.appendGeoJSON(r.out, record); err != nil {
		return err
	}
	r.reopen()
	r.links(link{Href: c.here(""), Rel: "self", Type: geoJSONType}, c.link("collection", collectionURL(c.segment("collection")), jsonType, ""))
	r.text("}\n")
	return r.finish()
}

// oneFeature reads a body that must be a single GeoJSON Feature or geometry, with the path's id or none.
func (c *call) oneFeature(body io.Reader, id features.ID) (features.Feature, error) {
	reader := ingest.NewReader(body, c.ingestOptions())
	defer reader.Close()
	if c.query.err != nil {
		return features.Feature{}, c.query.err
	}
	feature, single, err := reader.Single()
	if err == nil && !single {
		err = fault.Invalid("the body must be one GeoJSON Feature; to upload a file, send it to %s/items, with no slash last", collectionURL(c.segment("collection")))
	}
	if err == nil && !feature.ID.IsZero() && feature.ID.String() != id.String() {
		err = fault.Invalid("the body has id %.100q, but the path has %.100q; make them equal, or leave out the body's", feature.ID, id)
	}
	c.reportWarnings(reader.Warnings())
	return feature, err
}

// reportWarnings names in a header what was mended, for the answers that have no body.
func (c *call) reportWarnings(warnings []features.Warning) {
	for _, w := range warnings {
		c.Writer.Header().Add("Plat-Warning", w.Kind)
	}
}

func (s *Server) putItem(c *call) error {
	id, err := parseID(c.segment("id"))
	if err != nil {
		return err
	}
	feature, err := c.oneFeature(c.body(s.options.MaxUpload), id)
	if err != nil {
		return err
	}
	condition, err := c.condition()
	if err != nil {
		return err
	}
	options := features.PutOptions{Condition: condition, KeepIDType: feature.ID.IsZero()}
	if feature.ID.IsZero() {
		feature.ID = id
	}
	result, err := s.db.Put(c.ctx, c.segment("collection"), feature, options)
	if err == nil {
		c.written(&result)
	}
	return err
}

// written sets the status and headers for a write of one feature.
func (c *call) written(result *features.WriteResult) {
	c.edited = true
	c.Header("ETag", `"`+result.Version()+`"`)
	if c.Status(http.StatusNoContent); result.Created {
		c.Header("Location", c.base()+itemURL(c.segment("collection"), result.ID))
		c.Status(http.StatusCreated)
	}
}

func (s *Server) deleteItem(c *call) error {
	id, err := parseID(c.segment("id"))
	if err != nil {
		return err
	}
	condition, err := c.condition()
	if err != nil {
		return err
	}
	c.Status(http.StatusNoContent)
	return s.db.Delete(c.ctx, c.segment("collection"), id, condition)
}
