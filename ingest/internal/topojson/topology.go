package topojson

import (
	"strings"

	"plat/ingest/internal/chunk"
	"plat/ingest/internal/geojson"
	"plat/ingest/internal/jsonfile"
	"plat/ingest/internal/spool"
	"plat/internal/fault"
	"plat/internal/geometry/crs"
	"plat/internal/geometry/geo"
	"plat/internal/props"
)

// topology is what the first pass learns. Jobs share it.
type topology struct {
	in   *chunk.Input
	file *spool.File
	arcs *arcIndex
	// transform is nil unless positions are quantised.
	transform *jsonfile.Transform
	crs       *crs.System
	// object is the offset of the one to read.
	object int64
}

func readTopology(in *chunk.Input) (*topology, error) {
	file, err := in.File()
	if err != nil {
		return nil, err
	}
	t := &topology{in: in, file: file, arcs: &arcIndex{scratchDir: in.ScratchDir}}
	in.OnClose(t.arcs.close)
	in.Heeded.Layer = true
	objects := jsonfile.Layers[int64]{Wanted: in.Layer, Namesake: in.Namesake}
	c := jsonfile.NewCursor(file, 0)
	for more := c.Enter('{'); more; more = c.More('{') {
		switch c.Name() {
		case "objects":
			listObjects(c, &objects)
		case "arcs":
			t.arcs.read(c)
		case "transform":
			t.transform = c.Transform(false)
		case "crs":
			t.readCRS(c)
		default:
			c.Skip()
		}
	}
	if !c.AtEnd() {
		c.Unexpected("nothing after the topology")
	}
	if c.Err != nil {
		return nil, c.Err
	}
	if objects.Count() == 0 {
		return nil, fault.Invalid(`the topology has no "objects"`)
	}
	t.object, err = objects.Choose("objects")
	return t, err
}

func listObjects(c *jsonfile.Cursor, objects *jsonfile.Layers[int64]) {
	for more := c.Enter('{'); more; more = c.More('{') {
		name := c.Name()
		objects.Add(name, c.Offset())
		c.Skip()
	}
}

// readCRS reads a member that the format does not define, but mapshaper and others carry over from GeoJSON.
func (t *topology) readCRS(c *jsonfile.Cursor) {
	member := c.Member()
	if member.Type() == props.Null || t.in.SourceCRS != nil {
		return
	}
	system, err := chunk.ParseCRS(geojson.CRSName(member), t.in.Warnings)
	if err != nil {
		c.Fail(fault.Invalid(`the "crs" member: %w`, err))
	}
	t.crs = system
}

// geometries returns the members of the chosen object if it is a collection, or else the object alone.
func (t *topology) geometries() (*jsonfile.Elements, error) {
	var isCollection bool
	var array int64
	c := jsonfile.NewCursor(t.file, t.object)
	for more := c.Enter('{'); more; more = c.More('{') {
		switch c.Name() {
		case "type":
			isCollection = strings.EqualFold(string(c.Member().Text()), geo.KindCollection.String())
		case "geometries":
			array = c.Offset()
			c.Skip()
		case "crs":
			t.readCRS(c)
		default:
			c.Skip()
		}
	}
	if isCollection && array > 0 {
		return jsonfile.ArrayElements(jsonfile.NewCursor(t.file, array), "feature"), c.Err
	}
	upToItsEnd := spool.NewFile(t.file.Name, t.file, c.Offset())
	return jsonfile.FileElements(jsonfile.NewCursor(upToItsEnd, t.object), "feature"), c.Err
}
