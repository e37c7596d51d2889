package ingest

import (
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

const (
	table     = "name,zip,lon,lat,n\n\"Café, \"\"Le\"\"\",01234,1.5,2.25,7\nb,99,3,4,\n"
	tableRead = `null POINT (1.5 2.25) {"name":"Café, \"Le\"","zip":"01234","lon":1.5,"lat":2.25,"n":7}` + "\n" +
		`null POINT (3 4) {"name":"b","zip":"99","lon":3,"lat":4,"n":null}`
)

var csvSamples = []sample{
	{name: "plain", file: table, want: tableRead},
	{name: "UTF-16", file: encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), table), want: tableRead},
	{name: "legacy", file: encoded(charmap.Windows1252, table), want: tableRead + "\n! assumed-encoding 1"},
	{
		name: "German spreadsheet",
		want: tableRead + "\n! skipped-title 2",
		file: "sep=;\r\nOrte, Stand 2020;;;;;\r\n;;;;;\r\nname;zip;lon;lat;n;\r\n\"Café, \"\"Le\"\"\";01234;1,5;2,25;7;\r\n\r\nb;99;3;4;;",
	},
	{
		name: "tabs and old Mac lines",
		file: "Y\tX\tt\r2\t1\t5\" pipe\r",
		want: `null POINT (1 2) {"Y":2,"X":1,"t":"5\" pipe"}`,
	},
	{
		name: "affixed names",
		file: "stop_lat|stop_lon|ok\n2|1|TRUE",
		want: `null POINT (1 2) {"stop_lat":2,"stop_lon":1,"ok":true}`,
	},
	{
		name: "WKT",
		file: "a,outline\n\"x\ny\",\"LINESTRING (1 2,3 4)\"\nz,\n",
		want: `null LINESTRING (1 2,3 4) {"a":"x\ny"}` + "\n" + `null  {"a":"z"}` + "\n! no-geometry 1",
	},
	{name: "EWKT", file: "geom\nSRID=3857;POINT(10018754.171394622 0)", want: "null POINT (90 0) {}"},
	{
		name:    "projected",
		file:    "easting,northing\n10018754.171394622,0",
		options: Options{SourceCRS: "EPSG:3857"},
		want:    `null POINT (90 0) {"easting":10018754.171394622,"northing":0}`,
	},
	{
		name: "codes and ambiguous numbers",
		file: "x,y,a,b,c,d,e,e\n1.5,2,\"1,234\",\"1,234.5\",12E3,+441,.5,-1e-3",
		want: `null POINT (1.5 2) {"x":1.5,"y":2,"a":"1,234","b":"1,234.5","c":"12E3","d":"+441","e":0.5,"e_2":-1e-3}` + "\n! numbers-as-text 2\n! renamed-field 1",
	},
	{
		name: "thousands in a comma file",
		file: "x;y;a\n1,5;2;1.234",
		want: `null POINT (1.5 2) {"x":1.5,"y":2,"a":"1.234"}` + "\n! numbers-as-text 1",
	},
	{
		name: "a stray byte",
		file: "x,y,a\n1,2,Zürich Genève\xff.",
		want: `null POINT (1 2) {"x":1,"y":2,"a":"Zürich Genève` + "\ufffd.\"}\n! undecodable-text 1",
	},
	{
		name:    "no character in the named encoding",
		file:    "x,y,a\n1,2,b\xd2c",
		options: Options{Encoding: "windows-1253"},
		want:    `null POINT (1 2) {"x":1,"y":2,"a":"b` + "\ufffdc\"}\n! undecodable-text 1",
	},
	{
		name: "markers",
		file: "x,y,a,b\n1,2,NA,NA\x00\n1,2,3,ZA",
		want: `null POINT (1 2) {"x":1,"y":2,"a":null,"b":"NA"}` + "\n" + `null POINT (1 2) {"x":1,"y":2,"a":3,"b":"ZA"}` + "\n! missing-value 1",
	},
	{
		name: "totals",
		file: "a,x,y\n7,1,2\n8,3,4\nTotal,4,6",
		want: `null POINT (1 2) {"a":7,"x":1,"y":2}` + "\n" + `null POINT (3 4) {"a":8,"x":3,"y":4}` + "\n! skipped-total 1",
	},
	{name: "a place called Total", file: "a,x,y\nTotal,4,6", want: `null POINT (4 6) {"a":"Total","x":4,"y":6}`},
	{name: "a boolean in a folded letter", file: "x,y,a\n1,2,FALſE", want: `null POINT (1 2) {"x":1,"y":2,"a":false}`},
	{
		name:    "metres that may be thousands",
		file:    "x;y\n532,100;0",
		options: Options{SourceCRS: "EPSG:3857"},
		want:    `null POINT (0.004779936 0) {"x":532.100,"y":0}` + "\n! doubtful-coordinates 1",
	},
	{
		name: "degrees to three places",
		file: "x;y\n7,440;46,950",
		want: `null POINT (7.44 46.95) {"x":7.440,"y":46.950}`,
	},
	{name: "no geometry", file: "a,b\n1,2", want: "refused: lon and lat"},
	{name: "too many minutes", file: "lon,lat\n1,2\n3°70'E,4", want: `refused: line 3: "3°70'E" in column "lon"`},
	{name: "half a position", file: "lon,lat\n1,", want: `null  {"lon":1,"lat":null}` + "\n! no-geometry 1"},
	{name: "unquoted decimal commas", file: "lon,lat\n1,5,2,5", want: "refused: line 2: the row has 4 cells"},
	{name: "open quote", file: "lon,lat,a\n1,2,\"x\n3,4,y", want: "refused: line 2: a quoted cell never ends"},
}

func TestCSV(t *testing.T) { checkSamples(t, csvSamples) }

func TestWKTColumnsAreFoundWithoutAWholeSample(t *testing.T) {
	line := "LINESTRING (" + strings.Repeat("1 2,3 4,", 50_000) + "5 6)"
	checkSamples(t, []sample{
		{name: "long, named", file: "a,geometry\n1,\"" + line + "\"\n", want: "null " + line + ` {"a":1}`},
		{name: "long, any name", file: "outline,a\n\"" + line + "\",1\n", want: "null " + line + ` {"a":1}`},
		{
			name: "long, beside a centre",
			file: "x,y,geom\n1,2,\"" + line + "\"\n",
			want: "null " + line + ` {"x":1,"y":2}` + "\n! several-geometries 1",
		},
		{
			name: "empty at first",
			file: "a,geom\n" + strings.Repeat("1,\n", 60) + "2,POINT(1 2)\n",
			want: strings.Repeat(`null  {"a":1}`+"\n", 60) + `null POINT (1 2) {"a":2}` + "\n! no-geometry 60",
		},
	})
}

func FuzzCSV(f *testing.F) {
	fuzzFrom(f, slices.Concat(csvSamples, quoteSamples, surplusSamples, headingSamples, bareSamples))
}

func TestLongTablesKeepTheirRowsAndLines(t *testing.T) {
	const rows = 20_000
	file := "title\r\na,x,y\r\n" + strings.Repeat("\"b\r\nc\",1,2\r\n\r\n7,0.5,1\r\n", rows/2)
	pair := `null POINT (1 2) {"a":"b\r\nc","x":1,"y":2}` + "\n" + `null POINT (0.5 1) {"a":"7","x":0.5,"y":1}` + "\n"
	checkSamples(t, []sample{
		{
			name: "totals",
			file: file + "Total,15000,30000\r\n\r\n",
			want: strings.Repeat(pair, rows/2) + "! skipped-title 1\n! skipped-total 1",
		},
		{name: "a bad row", file: file + "d,e,f", want: "refused: line 40003: "},
	})
}
