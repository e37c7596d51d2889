package flatgeobuf

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"

	"plat/ingest/internal/chunk"
	"plat/ingest/internal/typed"
	"plat/internal/fault"
	"plat/internal/geometry/crs"
	"plat/internal/geometry/curve"
)

// maxHeaderBytes is far more than the most columns need.
const maxHeaderBytes = 32 << 20

// header is what holds for every feature.
type header struct {
	// geometryType is 0 if each feature has its own.
	geometryType curve.Type
	columns      []column
	// count is 0 if it is not known.
	count      int64
	indexBytes int64
	system     *crs.System
}

func parseHeader(data []byte, in *chunk.Input) (*header, error) {
	root := new(buffer).root(data)
	h := &header{geometryType: curve.Type(root.scalar(headerGeometryType, 1))}
	count := root.scalar(headerCount, 8)
	nodeSize := int64(defaultNodeSize)
	if root.has(headerNodeSize) {
		nodeSize = int64(root.scalar(headerNodeSize, 2))
	}
	code, wkt := systemNames(root.child(headerCRS))
	columns, err := parseColumns(root.children(headerColumns), in.IDProperty, in.Warnings)
	err = cmp.Or(root.err, err)
	switch {
	case err != nil:
		return nil, fault.Invalid("the FlatGeobuf header is damaged: %w", err)
	case count > math.MaxInt64/(4*nodeBytes):
		return nil, fault.Invalid("the FlatGeobuf header is damaged: it counts %d features", count)
	case count > 0 && nodeSize == 1:
		return nil, fault.Invalid("the FlatGeobuf header is damaged: the nodes of its index have one child each")
	}
	h.columns = columns
	h.count = int64(count)
	if h.count > 0 && nodeSize > 0 {
		for _, nodes := range levelSizes(h.count, nodeSize) {
			h.indexBytes += nodes * nodeBytes
		}
	}
	if in.SourceCRS == nil {
		h.system, err = parseSystem(code, wkt, in.Warnings)
	}
	return h, err
}

// systemNames returns the two ways in which a header may give its system. Either may be empty.
func systemNames(system table) (code, wkt string) {
	code = string(system.vector(crsCodeText, 1))
	if number := int32(system.scalar(crsCode, 4)); number > 0 {
		code = strconv.Itoa(int(number))
	}
	if code != "" {
		code = cmp.Or(string(system.vector(crsAuthority, 1)), "EPSG") + ":" + code
	}
	return code, strings.TrimSpace(string(system.vector(crsWKT, 1)))
}

// parseSystem goes by the code if Plat knows it, and else by the WKT.
func parseSystem(code, wkt string, warnings *chunk.Warnings) (*crs.System, error) {
	if code == "" && (wkt == "" || isUndefined(wkt)) {
		warnings.Add(typed.NoSystem, nil)
		return nil, nil
	}
	system, err := chunk.ParseCRS(cmp.Or(code, wkt), warnings)
	if err != nil && code != "" && wkt != "" {
		system, err = chunk.ParseCRS(wkt, warnings)
	}
	if err != nil {
		return nil, fmt.Errorf("the file's coordinate system, which source-crs overrides: %w", err)
	}
	return system, nil
}

// isUndefined reports whether WKT is what GDAL makes of a GeoPackage's layer that has no system.
func isUndefined(wkt string) bool {
	_, name, _ := strings.Cut(wkt, `["`)
	return strings.HasPrefix(name, "Undefined ")
}
