package ingest

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding/unicode"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/geotest"
	"plat/internal/props"
)

func kmlFile(content string) string {
	return `<kml xmlns="http://www.opengis.net/kml/2.2"><Document>` + content + `</Document></kml>`
}

func placemark(content string) string { return "<Placemark>" + content + "</Placemark>" }

// kmlOf is a file of one placemark.
func kmlOf(content string) string { return kmlFile(placemark(content)) }

func kmlPoint(text string) string { return "<Point><coordinates>" + text + "</coordinates></Point>" }

func kmlLine(text string) string {
	return "<LineString><coordinates>" + text + "</coordinates></LineString>"
}

func kmlRing(side, text string) string {
	return fmt.Sprintf("<%sBoundaryIs><LinearRing><coordinates>%s</coordinates></LinearRing></%[1]sBoundaryIs>", side, text)
}

func kmlFolder(name, content string) string {
	return "<Folder><name>" + name + "</name>" + content + "</Folder>"
}

func kmlLink(address string) string {
	return "<NetworkLink><Link><href>" + address + "</href></Link></NetworkLink>"
}

func declaring(encoding, file string) string {
	return `<?xml version="1.0" encoding="` + encoding + `"?>` + file
}

func inUTF16(order unicode.Endianness, mark unicode.BOMPolicy, text string) string {
	wide, _ := unicode.UTF16(order, mark).NewEncoder().String(text)
	return wide
}

var (
	kmlOuter   = kmlRing("outer", "0,0 9,0 9,9 0,0")
	kmlInner   = kmlRing("inner", "5,1 8,4 8,1 5,1")
	kmlPin     = placemark(kmlPoint("1,2"))
	kmlFolders = kmlFile(kmlFolder("a", kmlFolder("b", kmlPin)) + kmlFolder("c", placemark(kmlPoint("3,4"))))
	kmlSchema  = `<Schema id="s"><SimpleField name="n" type="int"/><SimpleField name="r" type="double"/>` +
		`<SimpleField name="b" type="bool"/><SimpleField name="t" type="string"/></Schema>`
	kmzOfThree = zipped(map[string]string{
		"doc.kml":        kmlFile(kmlSchema + kmlLink("layers/a%20b.kml") + kmlLink(`layers\C.kml`)),
		"layers/a b.kml": "\ufeff" + kmlFile(kmlFolder("f", kmlPin)),
		"layers/c.kml":   kmlOf(schemaData("../doc.kml#s", "n", "5")),
		"icon.png":       "\x89PNG",
	})
)

// schemaData takes names and values by turns.
func schemaData(address string, pairs ...string) string {
	text := `<ExtendedData><SchemaData schemaUrl="` + address + `">`
	for ; len(pairs) > 0; pairs = pairs[2:] {
		text += `<SimpleData name="` + pairs[0] + `">` + pairs[1] + `</SimpleData>`
	}
	return text + `</SchemaData></ExtendedData>`
}

var kmlSamples = []sample{
	{name: "no placemarks", file: "<kml/>"},
	{name: "no geometry", file: kmlOf("<name>a</name>"), want: `null  {"name":"a"}`},
	{
		name: "ids",
		file: kmlFile(`<Placemark id="7"/><Placemark id='a&amp;b'/><Placemark id="007"/>`),
		want: "7  {}\n\"a&b\"  {}\n\"007\"  {}",
	},
	{
		name: "numbers after a layer's name",
		file: kmlFile(kmlFolder("a", `<Placemark id="a.7"/><Placemark id="a.x"/>`) + kmlFolder("b", `<Placemark id="b.7"/>`)),
		want: `7  {"folder":"a"}` + "\n" + `"a.x"  {"folder":"a"}` + "\n" + `"b.7"  {"folder":"b"}`,
	},
	{name: "a lone placemark", file: kmlPin, want: "null POINT (1 2) {}"},
	{
		name: "prefixes",
		file: "<k:kml><k:Placemark><k:Point><k:coordinates>1,2,3</k:coordinates></k:Point></k:Placemark></k:kml>",
		want: "null POINT Z (1 2 3) {}",
	},
	{
		name: "a hole before its ring",
		file: kmlOf("<Polygon>" + kmlInner + kmlOuter + "</Polygon>"),
		want: "null POLYGON ((0 0,9 0,9 9,0 0),(5 1,8 4,8 1,5 1)) {}",
	},
	{name: "a hole alone", file: kmlOf("<Polygon>" + kmlInner + "</Polygon>"), want: "refused: no outer ring"},
	{
		name: "parts of one kind",
		file: kmlOf("<MultiGeometry><MultiGeometry>" + kmlPoint("1,2") + "</MultiGeometry>" + kmlPoint("3,4") + "</MultiGeometry>"),
		want: "null MULTIPOINT ((1 2),(3 4)) {}",
	},
	{
		name: "parts of two kinds",
		file: kmlOf("<MultiGeometry>" + kmlPoint("1,2") + kmlLine("1,2 3,4") + "</MultiGeometry>"),
		want: "null GEOMETRYCOLLECTION (POINT (1 2),LINESTRING (1 2,3 4)) {}",
	},
	{
		name: "a model",
		file: kmlOf("<Model><Location><latitude>2</latitude><longitude>1</longitude></Location></Model>"),
		want: "null POINT (1 2) {}",
	},
	{name: "spaces after commas", file: kmlOf(kmlLine("1, 2, 3\r\n4, 5, 6")), want: "null LINESTRING Z (1 2 3,4 5 6) {}"},
	{name: "commas between positions", file: kmlOf(kmlLine("1,2, 3,4")), want: "null LINESTRING (1 2,3 4) {}"},
	{name: "only commas", file: kmlOf(kmlLine("1,2,0,3,4,0")), want: "null LINESTRING Z (1 2 0,3 4 0) {}"},
	{
		name: "only commas, and no telling",
		file: kmlOf(kmlLine("1,2,3,4,5,6")),
		want: "null LINESTRING Z (1 2 3,4 5 6) {}\n! run-on-coordinates 1",
	},
	{name: "decimal commas", file: kmlOf(kmlPoint("1,5,2,5")), want: "refused: with decimal points"},
	{name: "a word", file: kmlOf(kmlPoint("1,north")), want: `refused: placemark 1 at byte 54: the coordinate "north"`},
	{
		name:    "a word, skipped",
		file:    kmlFile(placemark(kmlPoint("1,north")) + kmlPin),
		options: Options{SkipInvalid: true},
		want:    "null POINT (1 2) {}\n! skipped-invalid 1",
	},
	{
		name: "missing coordinates",
		file: kmlFile(placemark(kmlPoint(",,0")) + placemark(kmlPoint("NaN,NaN")) + placemark(kmlPoint("-999,-999"))),
		want: "null  {}\nnull  {}\nnull  {}\n! no-geometry 3",
	},
	{
		name: "typed data",
		file: kmlFile(kmlSchema + placemark(schemaData("#s", "n", "9007199254740993", "r", "+.5", "b", "1", "t", "007")) +
			placemark(schemaData("#s", "n", "many", "r", ""))),
		want: `null  {"n":9007199254740993,"r":0.5,"b":true,"t":"007"}` + "\n" + `null  {"n":"many","r":null}` + "\n! bad-value 1",
	},
	{
		name: "a schema elsewhere",
		file: kmlOf(schemaData("other.kml#s", "n", "1")),
		want: `null  {"n":"1"}` + "\n! unknown-schema 1",
	},
	{
		name: "untyped data",
		file: kmlOf(`<name>a</name><ExtendedData><Data name="n"><displayName>N</displayName><value>1</value></Data>` +
			`<Data name="name"><value>b</value></Data><c:depth>3</c:depth></ExtendedData>`),
		want: `null  {"name":"a","n":"1","name_2":"b","depth":"3"}` + "\n! renamed-field 1",
	},
	{
		name: "text as people write it",
		file: kmlOf("<name>R&D &lt; &#233;&#x41; &#55357;&#56832;</name><description>a<br>b\r\n<![CDATA[<i>&amp;]]></description>"),
		want: `null  {"name":"R&D < éA 😀","description":"a<br>b\n<i>&amp;"}`,
	},
	{
		name: "times, own and inherited",
		file: kmlFile("<TimeSpan><begin>2020</begin><end>2021</end></TimeSpan>" + placemark("") +
			placemark("<TimeStamp><when>2020-01-31</when></TimeStamp>")),
		want: `null  {"begin":"2020","end":"2021"}` + "\n" + `null  {"timestamp":"2020-01-31"}`,
	},
	{
		name: "a track",
		file: kmlOf(`<gx:Track><when>2020-01-01</when><when>2020-01-02</when><when>2020-01-03</when>` +
			`<gx:coord>1 2 3</gx:coord><gx:coord/><gx:coord>4 5 6</gx:coord><ExtendedData><SchemaData>` +
			`<gx:SimpleArrayData name="hr"><gx:value>90</gx:value><gx:value>91</gx:value><gx:value/></gx:SimpleArrayData>` +
			`</SchemaData></ExtendedData></gx:Track>`),
		want: `null LINESTRING Z (1 2 3,4 5 6) {"begin":"2020-01-01","end":"2020-01-03",` +
			`"points":{"time":["2020-01-01","2020-01-03"],"hr":[90,null]}}` + "\n! missing-position 1",
	},
	{name: "folders", file: kmlFolders, want: `null POINT (1 2) {"folder":"a/b"}` + "\n" + `null POINT (3 4) {"folder":"c"}`},
	{name: "one folder", file: kmlFolders, options: Options{Layer: "A"}, want: `null POINT (1 2) {"folder":"a/b"}`},
	{name: "no such folder", file: kmlFolders, options: Options{Layer: "x"}, want: "refused: one of: a, b, c"},
	{name: "an overlay", file: kmlFile(kmlPin + "<GroundOverlay/>"), want: "null POINT (1 2) {}\n! not-a-placemark 1"},
	{name: "only an overlay", file: kmlFile("<GroundOverlay/>"), want: "refused: such as the GroundOverlay"},
	{name: "only a link", file: kmlFile(kmlLink("more.kml")), want: `refused: import the files that they name: "more.kml"`},
	{name: "cut off", file: kmlFolders[:len(kmlFolders)-17], want: "refused: the file is cut off"},
	{name: "crossed tags", file: kmlOf("\n<Point></Polygon>"), want: "refused: line 2 at byte 73"},
	{name: "deep", file: "<kml>" + strings.Repeat("<Folder>", 300), want: "refused: deeper than 256"},

	{name: "declared", file: declaring("windows-1251", kmlOf("<name>\xc6</name>")), want: `null  {"name":"Ж"}`},
	{name: "declared DOS", file: declaring("IBM857", kmlOf("<name>\x98</name>")), want: `null  {"name":"İ"}`},
	{name: "declared unknown", file: declaring("runes", kmlPin), want: "refused: set encoding"},
	{
		name: "declared wrongly",
		file: declaring("ISO-8859-1", kmlOf("<name>é</name>")),
		want: `null  {"name":"Ã©"}` + "\n! doubtful-encoding 1",
	},
	{
		name:    "overridden",
		file:    declaring("ISO-8859-1", kmlOf("<name>é</name>")),
		options: Options{Encoding: "utf-8"},
		want:    `null  {"name":"é"}`,
	},
	{
		name: "not the UTF-8 it declares",
		file: declaring("UTF-8", kmlOf("<name>\xe9</name>")),
		want: `null  {"name":"é"}` + "\n! assumed-encoding 1",
	},
	{name: "not the UTF-16 it declares", file: declaring("utf-16", kmlOf("<name>é</name>")), want: `null  {"name":"é"}`},
	{
		name: "UTF-16",
		file: inUTF16(unicode.LittleEndian, unicode.UseBOM, declaring("ISO-8859-1", kmlOf("<name>Ж</name>"))),
		want: `null  {"name":"Ж"}`,
	},
	{
		name: "UTF-16 with no mark",
		file: inUTF16(unicode.BigEndian, unicode.IgnoreBOM, kmlOf("<name>Ж</name>")),
		want: `null  {"name":"Ж"}`,
	},

	{name: "KMZ", file: zipped(map[string]string{"map.kml": kmlPin, "a.png": "", "a.txt": "x"}), want: "null POINT (1 2) {}"},
	{
		name:    "a folder of a KMZ",
		file:    zipped(map[string]string{"doc.kml": kmlFolders}),
		options: Options{Layer: "c"},
		want:    `null POINT (3 4) {"folder":"c"}`,
	},
	{name: "KMZ of three", file: kmzOfThree, want: `null POINT (1 2) {"folder":"f"}` + "\n" + `null  {"n":5}`},
	{name: "a file of three", file: kmzOfThree, options: Options{Layer: "a b"}, want: `null POINT (1 2) {"folder":"f"}`},
	{name: "a folder of three", file: kmzOfThree, options: Options{Layer: "f"}, want: `null POINT (1 2) {"folder":"f"}`},
	{
		name: "a damaged part",
		file: zipped(map[string]string{"doc.kml": kmlPin, "b.kml": "<kml>"}),
		want: "refused: b.kml: line 1",
	},
	{name: "a foreign part", file: zipped(map[string]string{"doc.kml": kmlPin, "b.kml": "x"}), want: "refused: b.kml is not KML"},
	{
		name: "parts too large together",
		file: zipped(map[string]string{
			"doc.kml": kmlPin + strings.Repeat(" ", 600),
			"b.kml":   kmlPin + strings.Repeat(" ", 600),
		}),
		options: Options{MaxBytes: 1000},
		want:    "refused: max-unzipped",
	},
	{name: "a zip of two maps", file: zipped(map[string]string{"a.kml": kmlPin, "b.kml": kmlPin}), want: "refused: one of a, b"},
}

func TestKML(t *testing.T) { checkSamples(t, kmlSamples) }

func FuzzKML(f *testing.F) { fuzzFrom(f, kmlSamples) }

func TestXMLReadsNothingElse(t *testing.T) {
	server := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		t.Errorf("%s was fetched", r.URL)
	}))
	defer server.Close()
	other := filepath.Join(t.TempDir(), "other.kml")
	if err := os.WriteFile(other, []byte(placemark("<name>other</name>")), 0o600); err != nil {
		t.Fatal(err)
	}
	doctype := fmt.Sprintf(`<!DOCTYPE x SYSTEM "%s/dtd" [<!ENTITY file SYSTEM "file://%s"><!ENTITY web SYSTEM "%[1]s">`+
		`<!ENTITY %% more SYSTEM "%[1]s">%%more;<!ENTITY a "]>"><!ENTITY b "&a;&a;">]>`, server.URL, other)
	const entities = "<name>&file;&web;&b;</name>"
	const unexpanded = ` {"name":"&file;&web;&b;"}` + "\n! unexpanded-entity 1"
	links := kmlLink(server.URL) + kmlLink(other) + kmlLink("../other.kml")
	checkSamples(t, []sample{
		{name: "entities in KML", file: doctype + kmlOf(entities), want: "null " + unexpanded},
		{name: "entities in GPX", file: doctype + gpxFile(waypoint(entities)), want: "null POINT (1 2)" + unexpanded},
		{name: "links", file: kmlFile(links + kmlPin), want: "null POINT (1 2) {}\n! network-link 3"},
		{
			name: "links in a KMZ",
			file: zipped(map[string]string{"doc.kml": kmlFile(links), "a.kml": kmlPin}),
			want: "null POINT (1 2) {}\n! network-link 3",
		},
		{
			name: "an inclusion",
			file: kmlFile(`<xi:include href="` + other + `"/>` + kmlPin),
			want: "null POINT (1 2) {}\n! not-a-placemark 1",
		},
	})
}

// The file is several buffers and jobs long, and one placemark is longer than either.
func TestLongKML(t *testing.T) {
	var file strings.Builder
	var want []string
	for i := range 9000 {
		text := strings.Repeat("é", 1+i%97)
		if i == 4000 {
			text = strings.Repeat("é", 400_000)
		}
		fmt.Fprintf(&file, "<!-- <Placemark/> --><Placemark id='%d'><description><![CDATA[%s]]></description>%s</Placemark>",
			i+1, text, kmlPoint(fmt.Sprint(i%180, ",1")))
		want = append(want, fmt.Sprintf(`%d POINT (%d 1) {"description":"%s"}`, i+1, i%180, text))
	}
	got, err := drain(NewReader(iotest.HalfReader(strings.NewReader(kmlFile(file.String()))), Options{}))
	if got != strings.Join(want, "\n") {
		t.Errorf("got %d lines that differ, and %v", strings.Count(got, "\n")+1, err)
	}
}

// namedShapes lists each feature's name and its rings or lines, whatever its type and heights.
func namedShapes(t *testing.T, path string) string {
	t.Helper()
	r := Open(path, Options{})
	defer r.Close()
	var out strings.Builder
	for batch, err := range r.Features() {
		if err != nil {
			t.Fatal(err)
		}
		for _, f := range batch {
			g := geo.Unseal((*geo.Sealed)(&f.Geometry))
			fmt.Fprintf(&out, "%s %v %v %.7f\n", props.Get(f.Properties, "name"), g.Ends, g.Polygons, g.XY)
		}
	}
	return out.String()
}

func TestReadsTheXMLThatGDALWrites(t *testing.T) {
	for _, c := range []struct{ source, driver, output string }{
		{"countries", "KML", "a.kml"},
		{"rivers", "LIBKML", "a.kmz"},
		{"places", "GPX", "a.gpx"},
	} {
		source := geotest.Root("examples", c.source+".geojson")
		path := filepath.Join(t.TempDir(), c.output)
		ogr2ogr(t, "-f", c.driver, "-select", "name", path, source)
		if got := namedShapes(t, path); got != namedShapes(t, source) || len(got) < 10_000 {
			t.Errorf("%s as %s differs from its source", c.source, c.driver)
		}
	}
}
