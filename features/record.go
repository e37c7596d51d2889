package features

import (
	"encoding/json"
	"strconv"

	"github.com/cespare/xxhash/v2"

	"plat/internal/page"
)

// Record is a stored feature. It stays valid after its snapshot is closed.
type Record page.Record

// ID returns the feature's id.
func (r Record) ID() ID { return ID{string(page.Record(r).ID())} }

// Geometry returns the feature's geometry.
func (r Record) Geometry() Geometry { return sealed(page.Record(r).Item().Geometry) }

// Properties returns a compact JSON object, or null. It must not be changed.
func (r Record) Properties() json.RawMessage { return page.Record(r).Properties() }

// AppendGeoJSON appends the record as a GeoJSON Feature.
func (r Record) AppendGeoJSON(dst []byte) []byte { return page.Record(r).AppendGeoJSON(dst) }

// Version changes whenever the feature does; see [Condition].
func (r Record) Version() string { return version(page.Record(r).Item()) }

// version depends on the content alone, so it is the same on every copy of the data.
func version(item page.Item) string {
	return strconv.FormatUint(xxhash.Sum64(item.AppendGeoJSON(make([]byte, 0, 2048))), 36)
}
