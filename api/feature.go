package api

import (
	"io"
	"net/http"
	"strings"
	"unicode/utf8"

	"plat/api/internal/call"
	"plat/api/internal/encode"
	"plat/api/internal/problem"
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

// idInPath is all the rest of the path, since QGIS and some proxies leave an id's slash unescaped.
func idInPath(c *call.Call) (features.ID, error) {
	text := strings.TrimPrefix(c.Segment("id"), "/")
	if text == "" {
		return features.ID{}, problem.New(http.StatusNotFound,
			"there is nothing at %.200q; add a feature's id, or leave out the last slash", c.Request.URL.Path)
	}
	return parseID(text)
}

// lookUp returns the feature with an id from a URL.
func lookUp(collection *features.Collection, text string) (features.Record, error) {
	id, err := parseID(text)
	if err != nil {
		return features.Record{}, err
	}
	return collection.Get(id)
}

func (s *Server) getFeature(c *call.Call) error {
	collection, err := c.Collection()
	if err != nil {
		return err
	}
	view, err := chooseView(c, collection)
	if err != nil {
		return err
	}
	view.Change = readChange(&c.Query)
	if err := c.Query.Err(); err != nil {
		return err
	}
	id, err := idInPath(c)
	if err != nil {
		return err
	}
	record, err := collection.Get(id)
	if err != nil {
		return err
	}
	if answered := c.AnswerIfNotModified(record.Version()); answered {
		return nil
	}
	links := []call.Link{
		c.SelfLink(encode.GeoJSONType),
		c.Link("collection", collectionURL(c.CollectionName()), call.JSONType, ""),
	}
	if view.Change == (encode.Change{}) {
		return encode.Feature(c, record, view, links)
	}
	send := call.Timed(func(c *call.Call) error { return encode.Feature(c, record, view, links) })
	return send(c)
}

func (s *Server) putFeature(c *call.Call) error {
	id, err := idInPath(c)
	if err != nil {
		return err
	}
	feature, err := s.readFeature(c, c.Body(), id)
	if err != nil {
		return err
	}
	condition, err := c.Condition()
	if err != nil {
		return err
	}
	options := features.PutOptions{Condition: condition}
	if feature.ID.IsZero() {
		// A path cannot say whether its id is a number or text.
		feature.ID = id
		options.KeepIDType = true
	}
	result, err := s.db.Put(c.Context, c.CollectionName(), feature, options)
	if err != nil {
		return err
	}
	answerEdit(c, &result)
	return nil
}

// postFeature is the upload of a single feature, which is an edit rather than an import.
func (s *Server) postFeature(c *call.Call, feature features.Feature, warnings []features.Warning) error {
	name := c.CollectionName()
	condition, err := c.Condition()
	if err != nil {
		return err
	}
	result, err := s.db.Put(c.Context, name, feature, features.PutOptions{Condition: condition, CreateCollection: true})
	if err != nil {
		return err
	}
	c.MarkRoutine()
	c.SetVersion(result.Version())
	c.SetHeader("Location", c.Base()+featureURL(name, result.ID))
	document := describeImport(c, name, features.ImportResult{
		Created:  result.Created,
		Count:    1,
		Extent:   feature.Geometry.Bounds(),
		Warnings: warnings,
	})
	document.ID = result.ID
	if !result.Created {
		*document.Replaced = 1
	}
	return c.SendJSONAs(document.status(), call.JSONType, document)
}

func (s *Server) deleteFeature(c *call.Call) error {
	id, err := idInPath(c)
	if err != nil {
		return err
	}
	condition, err := c.Condition()
	if err != nil {
		return err
	}
	if err := s.db.Delete(c.Context, c.CollectionName(), id, condition); err != nil {
		return err
	}
	c.SetStatus(http.StatusNoContent)
	return nil
}

// readFeature reads a body that must be a single GeoJSON Feature or geometry, with the path's id or none.
// It names in a header what was mended, since the answer has no body.
func (s *Server) readFeature(c *call.Call, body io.Reader, id features.ID) (features.Feature, error) {
	options := s.ingestOptions(c)
	if err := c.Query.Err(); err != nil {
		return features.Feature{}, err
	}
	reader := ingest.NewReader(body, options)
	defer reader.Close()
	feature, single, err := reader.Single()
	for _, warning := range reader.Warnings() {
		c.Warn(warning)
	}
	switch {
	case err != nil:
		return features.Feature{}, err
	case !single:
		return features.Feature{}, fault.Invalid(
			"the body must be one GeoJSON Feature; to upload a file, send it to %s/items, with no slash last",
			collectionURL(c.CollectionName()))
	case !feature.ID.IsZero() && feature.ID.String() != id.String():
		return features.Feature{}, fault.Invalid(
			"the body has id %.100q, but the path has %.100q; make them equal, or leave out the body's", feature.ID, id)
	}
	return feature, nil
}

// answerEdit sets the status and headers for a PUT or PATCH of one feature.
func answerEdit(c *call.Call, result *features.WriteResult) {
	c.MarkRoutine()
	c.SetVersion(result.Version())
	if !result.Created {
		c.SetStatus(http.StatusNoContent)
		return
	}
	c.SetHeader("Location", c.Base()+featureURL(c.CollectionName(), result.ID))
	c.SetStatus(http.StatusCreated)
}
