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
