package ingest

import (
	"strings"
	"testing"
)

func TestABinaryFileSentWithCurlsDataOptionIsToldSo(t *testing.T) {
	for _, start := range []string{"SQLite format 3\x10\x01\x01", "fgb\x03fgb\x01", "PK\x03\x04\x14\x08"} {
		reader := NewReader(strings.NewReader(start+strings.Repeat("\x01", 500)), Options{})
		_, _, err := reader.Single()
		reader.Close()
		if err == nil || !strings.Contains(err.Error(), "--data-binary") {
			t.Errorf("a file that starts with %q gives: %v", start, err)
		}
	}
}

func TestForeignFilesAreRefusedByName(t *testing.T) {
	checkSamples(t, []sample{
		{name: ".tab", file: "!table\r\n!version 300\r\n", want: "refused: MapInfo"},
		{name: ".mif", file: "Version 300\r\nCharset \"Neutral\"\r\n", want: "refused: MapInfo"},
		{name: ".dxf", file: "  0\r\nSECTION\r\n  2\r\nHEADER\r\n", want: "refused: CAD"},
		{name: ".dxf with a comment", file: "999\nby hand\n0\nSECTION\n2\nENTITIES\n", want: "refused: CAD"},
		{name: ".dwg", file: "AC1027\x00\x00\x00\x00\x00", want: "refused: CAD"},
		{name: ".osm.pbf", file: "\x00\x00\x00\x0d\x0a\x09OSMHeader\x18", want: "refused: OpenStreetMap"},
		{name: ".arrow", file: "ARROW1\x00\x00\xff\xff", want: "refused: Arrow"},
		{name: "a backup", file: "plat backup format 2\n\x01", want: "refused: plat restore"},
		{name: "a zip of neither", file: form("a.doc", "a", "b.doc", "b"), want: "refused: none of these 2 files"},
		{name: "a table", file: "Version 3\nx,y\n1,2\n", want: `null POINT (1 2) {"x":1,"y":2}` + "\n! skipped-title 1"},
	})
}
