package api

import (
	"bytes"
	"errors"
	"io"
	"net/http"
	"slices"
	"strings"

	"plat/features"
	"plat/ingest"
	"plat/internal/fault"
	"plat/internal/props"
)

func (c *call) featureID() features.ID { return features.ParseID(c.segment("id")) }

// entityTags returns the tags in a header such as If-Match, without their quotes.
func (c *call) entityTags(header string) (tags []string) {
	for _, line := range c.Request.Header[header] {
		for tag := range strings.SplitSeq(line, ",") {
			// A proxy that compresses an answer marks its tag as weak; the version is the same.
			tags = append(tags, strings.Trim(strings.TrimPrefix(strings.TrimSpace(tag), "W/"), `"`))
		}
	}
	return tags
}

// notModified sets the ETag, and answers 304 if the client has that version.
func (c *call) notModified(version string) bool {
	c.Writer.Header()["Etag"] = []string{`"` + version + `"`}
	if tags := c.entityTags("If-None-Match"); slices.Contains(tags, version) || slices.Contains(tags, "*") {
		c.Status(http.StatusNotModified)
		return true
	}
	return false
}

func (c *call) condition() features.Condition {
	condition := features.Condition{Versions: c.entityTags("If-Match"), Absent: slices.Contains(c.entityTags("If-None-Match"), "*")}
	if slices.Contains(condition.Versions, "*") {
		condition.Versions, condition.Exists = nil, true
	}
	return condition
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

// patchItem applies a JSON merge patch (RFC 7396) to the feature's GeoJSON.
func (s *Server) patchItem(c *call) error {
	text, err := c.compactBody()
	if err != nil {
		return err
	}
	for name := range props.All(text) {
		if !slices.Contains([]string{"type", "id", "geometry", "properties", "crs", "bbox", "links"}, string(name.Text())) {
			return fault.Invalid(`a feature has no member %.40s; to change a property, send {"properties": {%.40s: ...}}`, name, name)
		}
	}
	for {
		result, guarded, err := s.applyPatch(c, text)
		if guarded && errors.Is(err, features.ErrPrecondition) {
			continue // Another write came between reading the geometry and replacing it.
		}
		if err == nil {
			c.written(&result)
		}
		return err
	}
}

// applyPatch reports guarded if it added a condition of its own.
func (s *Server) applyPatch(c *call, text []byte) (_ features.WriteResult, guarded bool, err error) {
	condition, geometry := c.condition(), props.Get(text, "geometry")
	if geometry.Type() == props.Object && props.Get(geometry, "type") == nil {
		present, version, err := s.presentGeometry(c)
		if err != nil {
			return features.WriteResult{}, false, err
		}
		text = props.With(text, "geometry", props.Merge(present, geometry))
		if guarded = condition.Versions == nil && !condition.Absent; guarded {
			condition.Versions = []string{version}
		}
	}
	if props.Get(text, "type") == nil {
		text = props.With(text, "type", []byte(`"Feature"`))
	} else if kind := props.Get(text, "type"); string(kind) != `"Feature"` {
		return features.WriteResult{}, false, fault.Invalid(`a patch's type is "Feature", not %.40s`, kind)
	}
	feature, err := c.oneFeature(bytes.NewReader(text))
	if err != nil {
		return features.WriteResult{}, false, err
	}
	var patch features.Patch
	if geometry != nil {
		patch.Geometry = &feature.Geometry
	}
	if props.Get(text, "properties") != nil {
		patch.Properties = feature.Properties
	}
	result, err := s.db.Patch(c.ctx, c.segment("collection"), c.featureID(), patch, condition)
	return result, guarded, err
}

func (s *Server) presentGeometry(c *call) (geometry []byte, version string, err error) {
	snapshot := s.db.Snapshot()
	defer snapshot.Close()
	collection, err := snapshot.Collection(c.segment("collection"))
	if err != nil {
		return nil, "", err
	}
	record, err := collection.Get(c.featureID())
	if err != nil {
		return nil, "", err
	}
	geometry, err = record.Geometry().MarshalJSON()
	return geometry, record.Version(), err
}

func (s *Server) deleteItem(c *call) error {
	c.Status(http.StatusNoContent)
	return s.db.Delete(c.ctx, c.segment("collection"), c.featureID(), c.condition())
}
