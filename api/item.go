package api

import (
	"io"
	"net/http"

	"plat/features"
	"plat/ingest"
	"plat/internal/fault"
)

func (c *call) featureID() features.ID { return features.ParseID(c.segment("id")) }

func (s *Server) getItem(c *call) error {
	collection, err := c.collection()
	if err != nil {
		return err
	}
	v, err := c.view(collection)
	if err != nil {
		return err
	}
	record, err := collection.Get(c.featureID())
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

// oneFeature reads a body that must be a single GeoJSON Feature or geometry.
func (c *call) oneFeature(body io.Reader) (features.Feature, error) {
	reader := ingest.NewReader(body, c.ingestOptions())
	if c.query.err != nil {
		return features.Feature{}, c.query.err
	}
	defer reader.Close()
	feature, single, err := reader.Single()
	if err == nil && !single {
		err = fault.Invalid("the body must be one GeoJSON Feature; to upload a file, send it to %s/items, with no slash last", collectionURL(c.segment("collection")))
	}
	if err == nil && !feature.ID.IsZero() && c.Param("id") != "" && feature.ID.String() != c.featureID().String() {
		err = fault.Invalid("the body has id %.100q, but the path has %.100q; make them equal, or leave out the body's", feature.ID, c.featureID())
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
	feature, err := c.oneFeature(c.body(s.options.MaxUpload))
	if err != nil {
		return err
	}
	options := features.PutOptions{Condition: c.condition(), KeepIDType: feature.ID.IsZero()}
	if feature.ID.IsZero() {
		feature.ID = c.featureID()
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
	c.Status(http.StatusNoContent)
	return s.db.Delete(c.ctx, c.segment("collection"), c.featureID(), c.condition())
}
