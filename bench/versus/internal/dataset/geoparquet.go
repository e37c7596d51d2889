package dataset

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"

	"github.com/parquet-go/parquet-go"
	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkb"
	"github.com/paulmach/orb/geojson"
	"github.com/paulmach/orb/project"

	"plat/bench/versus/internal/must"
)

const (
	geoMetadata = `{"version":"1.0.0","primary_column":"geometry",` +
		`"columns":{"geometry":{"encoding":"WKB","geometry_types":[]}}}`
	rowsInGroup = 1 << 16
)

// tableRow has a feature's values by column, and its geometry.
type tableRow struct {
	Geometry   *geojson.Geometry
	Properties map[string]any
}

// WriteGeoParquet writes an export as [WriteCopies] does, in WKB and with Snappy. Debian's ogr2ogr cannot.
func WriteGeoParquet(path string, ndjson []byte, copies int, step float64) {
	var rows []tableRow
	columns := parquet.Group{"geometry": parquet.Optional(parquet.Leaf(parquet.ByteArrayType))}
	for line := range bytes.Lines(ndjson) {
		var r tableRow
		must.Succeed(json.Unmarshal(line, &r))
		rows = append(rows, r)
		for name, value := range r.Properties {
			if value != nil && columns[name] == nil {
				columns[name] = parquet.Optional(parquetColumn(value))
			}
		}
	}
	schema := parquet.NewSchema("areas", columns)
	moveEast := func(p orb.Point) orb.Point { return orb.Point{p.X() + step, p.Y()} }
	WriteFile(path, func(out *bufio.Writer) {
		w := parquet.NewWriter(out, schema, parquet.Compression(&parquet.Snappy),
			parquet.MaxRowsPerRowGroup(rowsInGroup), parquet.KeyValueMetadata("geo", geoMetadata))
		for range copies {
			for _, r := range rows {
				must.Get(w.WriteRows([]parquet.Row{r.values(schema)}))
				if r.Geometry != nil {
					r.Geometry.Coordinates = project.Geometry(r.Geometry.Coordinates, moveEast)
				}
			}
		}
		must.Succeed(w.Close())
	})
}

func parquetColumn(value any) parquet.Node {
	switch value.(type) {
	case string:
		return parquet.String()
	case float64:
		return parquet.Leaf(parquet.DoubleType)
	case bool:
		return parquet.Leaf(parquet.BooleanType)
	}
	panic(fmt.Sprintf("the benchmark writes only text, numbers and booleans to GeoParquet, not %v", value))
}

func (r tableRow) values(schema *parquet.Schema) (values parquet.Row) {
	for i, field := range schema.Fields() {
		value := r.Properties[field.Name()]
		if field.Name() == "geometry" && r.Geometry != nil {
			value = must.Get(wkb.Marshal(r.Geometry.Geometry()))
		}
		defined := 0
		if value != nil {
			defined = 1
		}
		values = append(values, parquet.ValueOf(value).Level(0, defined, i))
	}
	return values
}
