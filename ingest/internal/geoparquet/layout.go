package geoparquet

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/parquet-go/parquet-go/format"

	"plat/ingest/internal/chunk"
	"plat/ingest/internal/locate"
	"plat/internal/geometry/crs"
)

var otherGeometry = chunk.Kind{
	Name: "other-geometry",
	Message: "The table has more than one column of geometries. The others became properties, as WKT; " +
		"to take one of them for the features' geometry, set geometry-columns.",
}

// layout is how rows become features. Jobs share it.
type layout struct {
	fields []field
	// columns has the fields' leaves, and leaves counts the schema's.
	columns []*node
	leaves  int
	// The features' geometry is either in a column of them, or where choice says.
	geometry *geometryColumn
	choice   *locate.Choice
	// system is nil for lon/lat.
	system *crs.System
}

// field is one of the table's own, not one inside another.
type field struct {
	*node
	// geometry is nil unless it holds them.
	geometry *geometryColumn
	// isID is set for the column in which GDAL keeps ids, and isHidden if a field is no property.
	isID, isHidden bool
}

func newLayout(f *footer, s *schema, in *chunk.Input) (*layout, error) {
	metadata, err := f.geo()
	if err != nil {
		return nil, err
	}
	notes := f.gdal()
	l := &layout{leaves: len(s.leaves)}
	for _, n := range s.root.children {
		geometry, err := declaredGeometry(n, metadata)
		if err != nil {
			return nil, err
		}
		if geometry == nil && metadata.covers(n) {
			continue
		}
		if n.meaning.kind == asText && notes.Columns[n.name].Subtype == "JSON" {
			n.meaning.kind = asJSON
		}
		isInteger := n.physical == format.Int64 && !n.repeated && n.meaning.kind == asStored
		isID := isInteger && notes.ID != "" && n.name == notes.ID
		isHidden := isID && n.name != in.IDProperty
		l.fields = append(l.fields, field{node: n, geometry: geometry, isID: isID, isHidden: isHidden})
		l.columns = append(l.columns, s.leaves[n.first:n.end]...)
	}
	in.Heeded.GeometryColumns = true
	wanted := cmp.Or(in.GeometryColumns, metadata.Primary)
	chosen := slices.IndexFunc(l.fields, func(f field) bool { return f.geometry != nil && f.name == wanted })
	if chosen < 0 && in.GeometryColumns == "" {
		chosen = slices.IndexFunc(l.fields, func(f field) bool { return f.geometry != nil })
	}
	if chosen >= 0 {
		l.geometry = l.fields[chosen].geometry
	}
	return l, nil
}

// search finds the geometry by the names and values, where the file does not declare it.
func (l *layout) search(rows []*packet, in *chunk.Input) error {
	choice, err := locate.Find(l.sample(rows, in.Settings), locate.OptionsOf(in))
	if err != nil {
		return err
	}
	choice.Warn(in.Warnings)
	if choice.Consumed >= 0 {
		f := &l.fields[choice.Consumed]
		if f.geometry == nil && f.isBinary() {
			f.geometry = &geometryColumn{field: f.node}
		}
		f.isHidden = true
		l.geometry = f.geometry
	}
	if l.geometry == nil {
		l.choice = choice
	}
	return nil
}

// jobBytes is less where edges are spherical, since each may become a thousand.
func (l *layout) jobBytes() int {
	if l.geometry != nil && l.geometry.spherical {
		return jobBytes / 32
	}
	return jobBytes
}

func (n *node) isBinary() bool { return n.holdsBytes() && n.meaning.kind == asStored }

// settle reads the coordinate system, once the geometry is known.
func (l *layout) settle(f *footer, in *chunk.Input) (err error) {
	for _, other := range l.fields {
		if other.geometry != nil && other.geometry != l.geometry {
			in.Warnings.Add(otherGeometry, chunk.Text(fmt.Sprintf("%.80q", other.name)))
		}
	}
	if l.geometry != nil && in.SourceCRS == nil {
		l.system, err = f.readSystem(l.geometry.system, in.Warnings)
	}
	return err
}
