package ingest

import (
	"bytes"
	"path"
	"strings"

	"plat/internal/fault"
)

const (
	convertIt   = "convert it first: ogr2ogr -t_srs EPSG:4326 converted.geojson INPUT"
	unpackIt    = "unpack it, or pack it with zip or gzip"
	saveAsCSV   = "save it as CSV"
	notFeatures = "Plat takes vector features as GeoJSON, a shapefile or CSV"
)

// foreign is a format that people send and Plat does not read.
type foreign struct {
	name, remedy string
	// magic lists, between bars, how such a file can start; suffixes, how its name in an archive can end.
	magic, suffixes string
}

var foreignFormats = [...]foreign{
	{"a GeoPackage or another SQLite database", convertIt, "SQLite format 3", ".gpkg|.sqlite"},
	{"KML", convertIt, "", ".kml|.kmz"},
	{"GML", convertIt, "", ".gml"},
	{"GPX", convertIt, "", ".gpx"},
	{"TopoJSON", convertIt, "", ".topojson"},
	{"a file geodatabase", convertIt, "", ".gdbtable"},
	{"a MapInfo table", convertIt, "", ".tab|.mif"},
	{"FlatGeobuf", convertIt, "fgb\x03", ".fgb"},
	{"Parquet", convertIt, "PAR1", ".parquet"},
	{"a spreadsheet", saveAsCSV, "\xd0\xcf\x11\xe0", "workbook.xml|content.xml|.xlsx|.xls"},
	{"an archive in a format that Plat does not unpack", unpackIt, "\xfd7zXZ|BZh9|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd", ".xz|.7z|.rar|.tar"},
	{"a picture or a PDF", notFeatures, "II*\x00|MM\x00*|\x89PNG|\xff\xd8\xff|%PDF", ".tif|.tiff"},
	{"a set of finished tiles", notFeatures, "PMTiles", ".pmtiles|.mbtiles"},
}

func (f *foreign) refusal() error { return fault.Invalid("this is %s; %s", f.name, f.remedy) }

func foreignBinary(head []byte) error {
	for _, f := range foreignFormats {
		for magic := range strings.SplitSeq(f.magic, "|") {
			if magic != "" && bytes.HasPrefix(head, []byte(magic)) {
				return f.refusal()
			}
		}
	}
	if len(head) > 262 && string(head[257:262]) == "ustar" {
		return fault.Invalid("this is a tar archive; %s", unpackIt)
	}
	return nil
}

func foreignMember(name string) error {
	for _, f := range foreignFormats {
		for suffix := range strings.SplitSeq(f.suffixes, "|") {
			if strings.HasSuffix(strings.ToLower(name), suffix) {
				return f.refusal()
			}
		}
	}
	return nil
}

// foreignText refuses text that cannot be CSV either.
func foreignText(head []byte) error {
	lower := string(bytes.ToLower(head))
	switch {
	case bytes.IndexByte(head[:min(len(head), 12)], 0) >= 0:
		return fault.Invalid("the file is not GeoJSON, CSV or a zipped shapefile: it starts with %.24q. A .dbf must come with its .shp", head)
	case head[0] != '<':
		if extension := path.Ext(lower); !strings.Contains(lower, "\n") && layerRanks[extension] > 0 {
			return fault.Invalid("the body is the name %.80q, not the file; with curl, put @ before the name or use -T", head)
		}
		return nil
	case strings.Contains(lower, "<html") || strings.Contains(lower, "<!doctype html"):
		return fault.Invalid("this is a web page, not a map file; the download may have needed a sign-in")
	}
	for _, name := range [...]string{"kml", "gpx", "gml"} {
		if strings.Contains(lower, "<"+name) || strings.Contains(lower, "opengis.net/"+name) {
			return foreignMember("." + name)
		}
	}
	return fault.Invalid("this is XML; if it holds features, %s", convertIt)
}
