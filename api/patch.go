package api

import (
	"bytes"
	"errors"
	"slices"

	"plat/features"
	"plat/internal/fault"
	"plat/internal/props"
)

// patchItem applies a JSON merge patch (RFC 7396) to the feature's GeoJSON.
func (s *Server) patchItem(c *call) error {
	id, err := parseID(c.segment("id"))
	if err != nil {
		return err
	}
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
		result, guarded, err := s.applyPatch(c, id, text)
		if guarded && errors.Is(err, features.ErrPrecondition) {
			continue // Another write came between reading the geometry and replacing it.
		}
		if err == nil {
			c.written(&result)
		}
		return err
	}
}

// applyPatch takes a geometry's type from the stored one if the patch leaves it out. It then
// requires the version that it read, and reports guarded if that condition is its own.
func (s *Server) applyPatch(c *call, id features.ID, text []byte) (_ features.WriteResult, guarded bool, err error) {
	condition, err := c.condition()
	if err != nil {
		return features.WriteResult{}, false, err
	}
	geometry := props.Get(text, "geometry")
	if geometry.Type() == props.Object && props.Get(geometry, "type") == nil {
		// Stored positions must not be read again, in what may be another system.
		if props.Get(geometry, "coordinates") == nil && props.Get(geometry, "geometries") == nil {
			return features.WriteResult{}, false, fault.Invalid("a patch's geometry needs coordinates; to keep the geometry, leave it out")
		}
		present, version, err := s.presentGeometry(c.segment("collection"), id)
		if err != nil {
			return features.WriteResult{}, false, err
		}
		text = props.With(text, "geometry", props.Merge(present, geometry))
		if guarded = condition.Versions == nil && !condition.Absent; guarded {
			condition.Versions = []string{version}
		}
	}
	if kind := props.Get(text, "type"); kind == nil {
		text = props.With(text, "type", []byte(`"Feature"`))
	} else if string(kind) != `"Feature"` {
		return features.WriteResult{}, false, fault.Invalid(`a patch's type is "Feature", not %.40s`, kind)
	}
	feature, err := c.oneFeature(bytes.NewReader(text), id)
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
	result, err := s.db.Patch(c.ctx, c.segment("collection"), id, patch, condition)
	return result, guarded, err
}

func (s *Server) presentGeometry(name string, id features.ID) (geometry []byte, version string, err error) {
	snapshot := s.db.Snapshot()
	defer snapshot.Close()
	collection, err := snapshot.Collection(name)
	if err != nil {
		return nil, "", err
	}
	record, err := collection.Get(id)
	if err != nil {
		return nil, "", err
	}
	geometry, err = record.Geometry().MarshalJSON()
	return geometry, record.Version(), err
}
