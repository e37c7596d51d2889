package ingest

import (
	"bytes"
	"path"
	"regexp"
	"strings"

	"plat/internal/fault"
)

const (
	convertIt   = "convert it first: ogr2ogr -t_srs EPSG:4326 converted.geojson INPUT"
	unpackIt    = "unpack it, or pack it with zip or gzip"
	saveAsCSV   = "save it as CSV"
	notFeatures = "Plat takes vector features, such as GeoJSON, a shapefile, a GeoPackage or CSV"
)

// foreign is a format that people send and Plat does not read.
type foreign struct {
	name, remedy string
	// magic lists, between bars, how such a file can start; suffixes, how its name in an archive can end.
	magic, suffixes string
	// start, unless nil, matches a start that magic cannot spell.
	start *regexp.Regexp
}

var foreignFormats = [...]foreign{
	{name: "a SQLite database", remedy: convertIt, suffixes: ".sqlite"},
	{name: "GML", remedy: convertIt, suffixes: ".gml"},
	{name: "a file geodatabase", remedy: convertIt, suffixes: ".gdbtable"},
	{
		name: "a MapInfo table", remedy: convertIt,
		start: regexp.MustCompile(`^(?i)(!table\s+!version|version +\d+\s+charset) `), suffixes: ".tab|.mif",
	},
	{
		name: "a CAD drawing", remedy: convertIt,
		start: regexp.MustCompile(`^(AC10\d\d\x00|\s*(999\s+.*\s+)?0\s+SECTION\s+2\s)`), suffixes: ".dxf|.dwg",
	},
	{
		name: "OpenStreetMap's own format", remedy: convertIt + " LAYER",
		start: regexp.MustCompile(`^\x00\x00\x00(?s:.)\n\tOSMHeader`), suffixes: ".osm.pbf",
	},
	{name: "an Arrow file", remedy: "save it as Parquet", magic: "ARROW1\x00", suffixes: ".arrow|.feather"},
	{name: "a backup", remedy: "make a data folder of it with plat restore", magic: "plat backup format "},
	{
		name: "a spreadsheet", remedy: saveAsCSV,
		magic: "\xd0\xcf\x11\xe0", suffixes: "workbook.xml|content.xml|.xlsx|.xls",
	},
	{
		name: "an archive in a format that Plat does not unpack", remedy: unpackIt,
		magic: "\xfd7zXZ|BZh9|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd", suffixes: ".xz|.7z|.rar|.tar",
	},
	{
		name: "a picture or a PDF", remedy: notFeatures,
		magic: "II*\x00|MM\x00*|\x89PNG|\xff\xd8\xff|%PDF", suffixes: ".tif|.tiff",
	},
	{name: "a set of finished tiles", remedy: notFeatures, magic: "PMTiles", suffixes: ".pmtiles|.mbtiles"},
}

func (f *foreign) refusal() error { return fault.Invalid("this is %s; %s", f.name, f.remedy) }

// foreignStart refuses a file whose first bytes are those of a foreign format.
func foreignStart(head []byte) error {
	for _, f := range foreignFormats {
		if f.start != nil && f.start.Match(head) {
			return f.refusal()
		}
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
			if suffix != "" && strings.HasSuffix(strings.ToLower(name), suffix) {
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
		return fault.Invalid("the file is in no format that Plat reads: it starts with %.24q. "+
			"A .dbf must come with its .shp", head)
	case head[0] != '<':
		isFileName := !strings.Contains(lower, "\n") && rankOf(path.Ext(lower)) > 0
		if isFileName {
			return fault.Invalid("the body is the name %.80q, not the file; "+
				"with curl, put @ before the name or use -T", head)
		}
		return nil
	case strings.Contains(lower, "<html") || strings.Contains(lower, "<!doctype html"):
		return fault.Invalid("this is a web page, not a map file; the download may have needed a sign-in")
	case strings.Contains(lower, "<gml") || strings.Contains(lower, "opengis.net/gml"):
		return foreignMember(".gml")
	}
	return fault.Invalid("this is XML, with no <kml> or <gpx> in its first 4 KB; if it holds features, %s", convertIt)
}
