package api

import (
	"bytes"
	"errors"
	"slices"

	"plat/api/internal/call"
	"plat/features"
	"plat/internal/fault"
	"plat/internal/props"
)

var featureMembers = []string{"type", "id", "geometry", "properties", "crs", "bbox", "links"}

// patchFeature applies a JSON merge patch (RFC 7396) to the feature's GeoJSON.
func (s *Server) patchFeature(c *call.Call) error {
	id, err := idInPath(c)
	if err != nil {
		return err
	}
	text, err := c.JSONBody()
	if err != nil {
		return err
	}
	for name := range props.All(text) {
		if !slices.Contains(featureMembers, string(name.Text())) {
			return fault.Invalid(
				`a feature has no member %.40s; to change a property, send {"properties": {%.40s: ...}}`, name, name)
		}
	}
	condition, err := c.Condition()
	if err != nil {
		return err
	}
	geometry := props.Get(text, "geometry")
	if geometry.Type() == props.Object && props.Get(geometry, "type") == nil {
		return s.patchKeepingGeometryType(c, id, text, condition)
	}
	return s.applyPatch(c, id, text, condition)
}

// patchKeepingGeometryType merges the patch's geometry, which has no type, into the stored one.
func (s *Server) patchKeepingGeometryType(
	c *call.Call, id features.ID, text []byte, condition features.Condition,
) error {
	geometry := props.Get(text, "geometry")
	// Stored positions must not be read again, in what may be another system.
	if props.Get(geometry, "coordinates") == nil && props.Get(geometry, "geometries") == nil {
		return fault.Invalid("a patch's geometry needs coordinates; to keep the geometry, leave it out")
	}
	if err := s.db.Sync(c.Context); err != nil {
		return err
	}
	clientGuards := condition.Versions != nil || condition.Absent
	for {
		present, version, err := s.presentGeometry(c.CollectionName(), id)
		if err != nil {
			return err
		}
		merged := props.With(text, "geometry", props.Merge(present, geometry))
		if clientGuards {
			return s.applyPatch(c, id, merged, condition)
		}
		// Try again if another write comes between reading the geometry and replacing it.
		condition.Versions = []string{version}
		err = s.applyPatch(c, id, merged, condition)
		if !errors.Is(err, features.ErrPrecondition) {
			return err
		}
	}
}

// applyPatch takes a patch whose geometry, if it has one, is whole.
func (s *Server) applyPatch(c *call.Call, id features.ID, text []byte, condition features.Condition) error {
	kind := props.Get(text, "type")
	if kind == nil {
		text = props.With(text, "type", []byte(`"Feature"`))
	} else if string(kind) != `"Feature"` {
		return fault.Invalid(`a patch's type is "Feature", not %.40s`, kind)
	}
	feature, err := s.readFeature(c, bytes.NewReader(text), id)
	if err != nil {
		return err
	}
	var patch features.Patch
	if props.Get(text, "geometry") != nil {
		patch.Geometry = &feature.Geometry
	}
	if props.Get(text, "properties") != nil {
		patch.Properties = feature.Properties
	}
	result, err := s.db.Patch(c.Context, c.CollectionName(), id, patch, condition)
	if err != nil {
		return err
	}
	answerEdit(c, &result)
	return nil
}

// presentGeometry reads from a snapshot of its own, so that each try sees the latest state.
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
