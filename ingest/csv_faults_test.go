package ingest

import (
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
)

// named is a feature at x, 2 of a table whose columns are name, x and y.
func named(name string, x int) string {
	return fmt.Sprintf(`null POINT (%d 2) {"name":%q,"x":%d,"y":2}`, x, name, x) + "\n"
}

var quoteSamples = []sample{
	{
		name: "text after a closing quote",
		file: "name\tx\ty\n\"Old\" mill\t1\t2\n\"b\"\t3\t2\n",
		want: named(`"Old" mill`, 1) + named("b", 3) + "! literal-quotes 1",
	},
	{
		name: "a quote that never ends",
		file: "name|x|y\r\n\"Old mill|1|2\r\nb|3|2\r\n",
		want: named(`"Old mill`, 1) + named("b", 3) + "! literal-quotes 1",
	},
	{
		name: "two stray quotes",
		file: "name\tx\ty\n\"Old mill\t1\t2\nb\t3\t2\npipe 2\"\t5\t2\n",
		want: named(`"Old mill`, 1) + named("b", 3) + named(`pipe 2"`, 5) + "! literal-quotes 1",
	},
	{
		name: "ditto marks",
		file: "name\tx\ty\na\t1\t2\n\"\t3\t2\n\"\t5\t2\n",
		want: named("a", 1) + named(`"`, 3) + named(`"`, 5) + "! literal-quotes 1",
	},
	{
		name: "two stray quotes in a row",
		file: "x\ty\ta\tb\n1\t2\t\"c\td\"\n",
		want: `null POINT (1 2) {"x":1,"y":2,"a":"\"c","b":"d\""}` + "\n! literal-quotes 1",
	},
	{
		name: "quotes as a spreadsheet writes them",
		file: "name\tx\ty\n\"a\nb\tc\"\t1\t2\n\"\"\"d\"\"\"\t3\t2\n",
		want: strings.TrimSpace(named("a\nb\tc", 1) + named(`"d"`, 3)),
	},
	{
		name: "both kinds of quote",
		file: "x\ty\tname\n1\t2\t\"a\nb\"\n3\t2\t\"Old\" mill\n",
		want: "refused: line 4: text follows",
	},
	{
		name: "two stray quotes among commas",
		file: "name,x,y\n\"Old mill,1,2\nb,3,2\npipe 2\",5,2\n",
		want: "refused: line 2: a quoted cell opens in this row and swallows",
	},
	{
		name: "an address on several lines",
		file: "name,x,y\n\"Flat 1, 12, High St\nLeeds, Yorks, UK\",1,2\n",
		want: strings.TrimSpace(named("Flat 1, 12, High St\nLeeds, Yorks, UK", 1)),
	},
	{
		name: "an address above its coordinates",
		file: "n,Location\n7,\"1 Elm St\nLA, CA\n(34.5, -118.5)\"\n",
		want: `null POINT (-118.5 34.5) {"n":7,"Location":"1 Elm St\nLA, CA\n(34.5, -118.5)"}`,
	},
}

func TestStrayQuotes(t *testing.T) {
	checkSamples(t, quoteSamples)
	const rows = 20_000
	plain := strings.Repeat("b\t3\t2\n", rows)
	read := strings.Repeat(named("b", 3), rows)
	checkSamples(t, []sample{{
		name: "far down and far apart",
		file: "name\tx\ty\n" + plain + "\"a\t1\t2\n" + plain + "c\"\t5\t2\n",
		want: read + named(`"a`, 1) + read + named(`c"`, 5) + "! literal-quotes 1",
	}})
}

var surplusSamples = []sample{
	{name: "shifted coordinates", file: "a,y,x,note\nb,4.5,3.5,\nElm St, 12,4.5,3.5,\n", want: "refused: line 3: the row has 5"},
	{name: "under a filled column", file: "a,y,x,z\nb,4.5,3.5,1.5\nElm St,12,4.5,3.5,\n", want: "refused: line 3"},
	{name: "in most rows", file: "a,y,x,n\nb,4.5,3.5,\nc,1,4.5,3.5,\nd,2,4.5,3.5,\n", want: "refused: line 3"},
	{name: "in the only row", file: "a,y,x,note\nElm St,12,4.5,3.5,\n", want: "refused: line 2"},
	{name: "by thousands", file: "n,y,x,note\n900,4.5,3.5,\n1,020,4.5,3.5,\n", want: "refused: line 3"},
	{name: "among trailing commas", file: "a,y,x,n\nb,4.5,3.5,,\nc,1,4.5,3.5,,\n", want: "refused: line 3"},
	{name: "shifted properties", file: "x,y,a,n,note\n1,2,b,7,\n1,2,Elm St, Leeds,8,\n", want: "refused: line 3"},
	{
		name: "a separator after every row",
		file: "name,x,y\na,1,2,\nb,3,2,\n",
		want: strings.TrimSpace(named("a", 1) + named("b", 3)),
	},
	{
		name: "separators after one row",
		file: "name,x,y\na,1,2\nb,3,2,,\n",
		want: strings.TrimSpace(named("a", 1) + named("b", 3)),
	},
	{
		name: "likelier sound than shifted",
		file: "a,x,y,n\nb,1,2,7\nc,3,4,5,\n",
		want: `null POINT (1 2) {"a":"b","x":1,"y":2,"n":7}` + "\n" + `null POINT (3 4) {"a":"c","x":3,"y":4,"n":5}` +
			"\n! surplus-cells 1",
	},
	{
		name: "shifted, and saved again at one width",
		file: "a,y,x,\nb,40.5,3.5,\nElm St,12,41.5,3.5\nc,40,3.5,\n",
		want: `null POINT (3.5 40.5) {"a":"b","y":40.5,"x":3.5,"field_2":null}` + "\n" +
			`null POINT (41.5 12) {"a":"Elm St","y":12,"x":41.5,"field_2":3.5}` + "\n" +
			`null POINT (3.5 40) {"a":"c","y":40,"x":3.5,"field_2":null}` + "\n! renamed-field 1\n! shifted-coordinates 1",
	},
}

func TestSurplusCells(t *testing.T) { checkSamples(t, surplusSamples) }

func TestSkippedRowsLeaveTheTypesAlone(t *testing.T) {
	const good = "7,1,2\n"
	const read = `null POINT (1 2) {"n":7,"x":1,"y":2}` + "\n"
	skip := Options{SkipInvalid: true}
	for _, bad := range []string{"a,b,c\n", "m,x,y\n", "a,1,95\n", "a,1,2,3\n"} {
		many := strings.Repeat(good, 15_000)
		checkSamples(t, []sample{
			{name: bad, file: "n,x,y\n" + good + bad, options: skip, want: read + "! skipped-invalid 1"},
			{
				name: bad, file: "n,x,y\n" + many + bad + good, options: skip,
				want: strings.Repeat(read, 15_001) + "! skipped-invalid 1",
			},
		})
	}
	line := "LINESTRING (" + strings.Repeat("1 2,3 4,", 10_000) + "5 6)"
	checkSamples(t, []sample{{
		name: "any cell is an id among others", file: "id,x,y\ntrue,1,2\n1e+999,1,2\n",
		options: Options{SkipInvalid: true, IDProperty: "id"},
		want:    `"true" POINT (1 2) {"id":"true","x":1,"y":2}` + "\n" + `"1e+999" POINT (1 2) {"id":"1e+999","x":1,"y":2}`,
	}, {
		name: "booleans for ids", file: "id,n,x,y\ntrue,a,1,2\n,7,1,2\nNA,8,1,2\nc1,c,1,95\n",
		options: Options{SkipInvalid: true, IDProperty: "id"},
		want:    "refused: no feature has a value for id-property",
	}, {
		name: "a valid row with a long cell", file: "n,wkt\n7,POINT(1 2)\na,\"" + line + "\"\n", options: skip,
		want: `null POINT (1 2) {"n":"7"}` + "\nnull " + line + ` {"n":"a"}`,
	}})
}

var headingSamples = []sample{
	{
		name: "units",
		file: "t,latitude,longitude,salt\nUTC,degrees_north,degrees_east,1\nnow,2,1,35\n",
		want: `null POINT (1 2) {"t":"now","latitude":2,"longitude":1,"salt":35}` + "\n! skipped-units 1",
	},
	{
		name: "units and types under a title",
		file: "Survey\nname;x;y\n;[°];[°]\ntext;float;float\na;1;2\n",
		want: named("a", 1) + "! skipped-title 1\n! skipped-units 2",
	},
	{
		name: "units of other columns",
		file: "x,y,depth\n,,(m)\n1,2,3\n",
		want: `null POINT (1 2) {"x":1,"y":2,"depth":3}` + "\n! skipped-units 1",
	},
	{
		name: "tags that tell what the header does not",
		file: "a,b,n\n#geo +lat,#geo +lon,#affected\n2,1,3\n",
		want: `null POINT (1 2) {"a":2,"b":1,"n":3}` + "\n! skipped-units 1",
	},
	{name: "a bad first row", file: "name,x,y\na,b,c\nd,1,2\n", want: `refused: line 2: "b" in column "x"`},
	{
		name: "a title above a column that only its values give away",
		file: "Wells,\nwhere,n\n\"(2.5, 100.5)\",7\n",
		want: `null POINT (100.5 2.5) {"where":"(2.5, 100.5)","n":7}` + "\n! skipped-title 1",
	},
	{
		name: "columns by option", options: Options{GeometryColumns: "b,a"},
		file: "Wells\na;b\n2,5;1\n",
		want: `null POINT (1 2.5) {"a":2.5,"b":1}` + "\n! skipped-title 1",
	},
	{
		name: "no such columns", options: Options{GeometryColumns: "b,c"},
		file: "a;b\n2;1\n", want: `refused: geometry-columns is "b,c"`,
	},
	{name: "numbers under unknown names", file: "a,b\n1.5,2.5\n", want: "refused: name them in geometry-columns"},
	{
		name: "columns between spaces",
		file: "Wells by x and y\n  name     x  y\n \"a b\"    1  2 \r\n     c    3  2\n",
		want: named("a b", 1) + named("c", 3) + "! skipped-title 1",
	},
	{name: "a cell missing between spaces", file: "n x y z\n7 1 2 3\n  1 2 3\n", want: "refused: line 3: the row has 3"},
	{name: "prose", file: "We list lon and lat\nfor all of the wells\n", want: "refused: name them in geometry-columns"},
	{
		name: "units with none for the coordinates",
		file: "x,y,t,speed\n,,hh:mm,m/s\n1,2,10:30,3\n",
		want: `null POINT (1 2) {"x":1,"y":2,"t":"10:30","speed":3}` + "\n! skipped-units 1",
	},
	{
		name: "a first row with no position",
		file: "name,x,y\nb,,\na,1,2\n",
		want: `null  {"name":"b","x":null,"y":null}` + "\n" + named("a", 1) + "! no-geometry 1",
	},
	{
		name: "a first row with only a date and a code",
		file: "t,n,x,y\n1/2/20,A1,,\n1/3/20,4,1,2\n",
		want: `null  {"t":"1/2/20","n":"A1","x":null,"y":null}` + "\n" +
			`null POINT (1 2) {"t":"1/3/20","n":"4","x":1,"y":2}` + "\n! no-geometry 1",
	},
	{
		name: "a title with a position",
		file: "# Latitude: 40.5, Longitude: -3.5\nname,x,y\na,1,2\n",
		want: named("a", 1) + "! skipped-title 1",
	},
	{name: "widths and types", file: "name\tx\ty\n5s\t16s\t16n\na\t1\t2\n", want: named("a", 1) + "! skipped-units 1"},
	{
		name: "as psql prints it",
		file: " name | x | y\n------+---+---\n a    | 1 | 2\n(1 row)\n",
		want: named("a", 1) + "! skipped-units 1\n! skipped-footer 1",
	},
	{
		name: "files joined end to end",
		file: "name,x,y\na,1,2\n\ufeffname,x,y\nb,3,2\n",
		want: named("a", 1) + named("b", 3) + "! repeated-header 1",
	},
	{name: "two pairs", file: "a_lon;a_lat;b_lon;b_lat\n1;2;3;4\n", want: `refused: geometry-columns to "a_lon,a_lat" or`},
	{
		name: "markers leave coordinates numbers",
		file: "name,x,y\na,1,2\nb,-,None\n",
		want: named("a", 1) + `null  {"name":"b","x":null,"y":null}` + "\n! no-geometry 1",
	},
	{
		name: "a text file in an archive", options: Options{Layer: "stops"},
		file: zipped(map[string]string{"agency.txt": "id\n1\n", "stops.txt": "name,x,y\na,1,2\n"}),
		want: strings.TrimSpace(named("a", 1)),
	},
}

func TestHeadings(t *testing.T) { checkSamples(t, headingSamples) }

func TestNumbersThatStandForNoPosition(t *testing.T) {
	for _, cells := range []string{"-999,2", "-9999.0,-9999.0", "-32768,-32768", "181,91", "-1e+34,9.96921e+36"} {
		x, y, _ := strings.Cut(cells, ",")
		want := fmt.Sprintf(`null  {"x":%s,"y":%s}`, x, y) + "\n! no-geometry 1"
		checkSamples(t, []sample{{name: cells, file: "x,y\n" + cells + "\n", want: want}})
	}
}

var bareSamples = []sample{
	{
		name: "tabs", options: Options{GeometryColumns: "field_3,field_2"},
		file: "a b,c,d,e\t2\t1\n\"Old\" mill\t2\t3\n",
		want: `null POINT (1 2) {"field_1":"a b,c,d,e","field_2":2,"field_3":1}` + "\n" +
			`null POINT (3 2) {"field_1":"\"Old\" mill","field_2":2,"field_3":3}` + "\n! literal-quotes 1",
	},
	{
		name: "spaces", options: Options{GeometryColumns: "field_1,field_2"},
		file: " 1.5  2.5\n", want: `null POINT (1.5 2.5) {"field_1":1.5,"field_2":2.5}`,
	},
	{name: "no option", file: "1.5,2.5\n3.5,4.5\n", want: "refused: without a header they are field_1"},
}

func TestTablesWithoutHeaders(t *testing.T) { checkSamples(t, bareSamples) }

func TestTheTableWithAGeometryIsTheLayer(t *testing.T) {
	const places = "name,x,y\na,1,2\n"
	read := strings.TrimSpace(named("a", 1))
	for want, files := range map[string]map[string]string{
		read:                            {"readme.txt": "We list lon and lat\nof wells\n", "agency.txt": "id\n1\n", "stops.txt": places},
		read + "\n! skipped-tables 1":   {"codes.csv": "a,b\n1,2\n", "wells.txt": places},
		read + "\n! skipped-tables 2":   {"a.csv": "", "b.csv": places, "c.csv": "n\n", "d.txt": "x,y\n3,4\n"},
		"refused: one of shapes, stops": {"agency.txt": "id\n1\n", "shapes.txt": places, "stops.txt": places},
		"refused: several sets":         {"readme.txt": "", "trips.txt": "a_lon,a_lat,b_lon,b_lat\n1,2,3,4\n"},
	} {
		checkSamples(t, []sample{{name: want, file: zipped(files), want: want}})
	}
}

func TestAHeaderShowsItsEncoding(t *testing.T) {
	for header, e := range map[string]encoding.Encoding{
		"名称,経度,緯度": japanese.ShiftJIS, "名称,经度,纬度": simplifiedchinese.GBK, "名稱,經度,緯度": traditionalchinese.Big5,
		"이름,경도,위도": korean.EUCKR, "Имя,Долгота,Широта": charmap.Windows1251, "имя,долгота,широта": charmap.KOI8R,
		"Łąka,Długość,Szerokość": charmap.Windows1250,
	} {
		names := strings.Split(header, ",")
		want := fmt.Sprintf(`null POINT (1 2) {%[1]q:%[1]q,%q:1,%q:2}`, names[0], names[1], names[2])
		file := encoded(e, header+"\n"+names[0]+",1,2\n")
		checkSamples(t, []sample{{name: header, file: file, want: want + "\n! assumed-encoding 1"}})
	}
}
