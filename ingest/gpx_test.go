package ingest

import "testing"

func gpxFile(content string) string {
	return `<gpx version="1.1" xmlns="http://www.topografix.com/GPX/1/1">` + content + `</gpx>`
}

func waypoint(content string) string { return `<wpt lat="2" lon="1">` + content + `</wpt>` }

func gpxTrack(points string) string { return gpxFile("<trk><trkseg>" + points + "</trkseg></trk>") }

var gpxOfThree = gpxFile(`<metadata><name>all</name></metadata>` + waypoint("") +
	`<rte><number>4</number><rtept lat="2" lon="1"><name>1</name></rtept><rtept lat="4" lon="3"/></rte>` +
	`<trk><name>run</name><trkseg>` +
	`<trkpt lat="2" lon="1"><ele>5</ele><time>2020-01-31T10:00:00Z</time></trkpt>` +
	`<trkpt lat="4" lon="3"><ele>6</ele><extensions><g:TrackPointExtension><g:hr>90</g:hr></g:TrackPointExtension>` +
	`</extensions></trkpt></trkseg><trkseg/><trkseg>` +
	`<trkpt lat="6" lon="5"><ele>7</ele></trkpt><trkpt lat="8" lon="7"><ele>8</ele><time>2020-01-31T11:00:00Z</time></trkpt>` +
	`</trkseg></trk>`)

var gpxSamples = []sample{
	{name: "empty", file: gpxFile("")},
	{
		name: "a waypoint",
		file: gpxFile(waypoint(`<ele>3.5</ele><time>2020-01-31T10:00:00Z</time><name>007</name><sat>4</sat>` +
			`<link href="a.jpg"><text>photo</text></link><extensions><x:colour>red</x:colour></extensions>`)),
		want: `null POINT Z (1 2 3.5) {"ele":3.5,"time":"2020-01-31T10:00:00Z","name":"007","sat":4,` +
			`"link1_href":"a.jpg","link1_text":"photo","colour":"red"}`,
	},
	{
		name: "numbers in extensions",
		file: gpxFile(waypoint(`<src>1</src><extensions><heartrate>91</heartrate><x:a><x:temp>-2.5</x:temp></x:a>` +
			`<x:atemp>+21,5</x:atemp><x:PostalCode>66062</x:PostalCode><color>123456</color><ref>007</ref></extensions>`)),
		want: `null POINT (1 2) {"src":"1","heartrate":91,"temp":-2.5,"atemp":21.5,"PostalCode":"66062",` +
			`"color":"123456","ref":"007"}`,
	},
	{
		name: "numbers of a track and its points",
		file: gpxFile(`<trk><extensions><x:Distance>12.5</x:Distance></extensions><trkseg>` +
			`<trkpt lat="2" lon="1"><extensions><x:hr>091</x:hr><x:atemp>21,5</x:atemp></extensions></trkpt>` +
			`<trkpt lat="4" lon="3"><extensions><x:hr>100</x:hr><x:atemp>22.</x:atemp></extensions></trkpt></trkseg></trk>`),
		want: `null LINESTRING (1 2,3 4) {"Distance":12.5,"points":{"hr":[91,100],"atemp":[21.5,22]}}`,
	},
	{name: "decimal commas", file: gpxFile(`<wpt lon='1,5' lat = "2,5"/>`), want: "null POINT (1.5 2.5) {}"},
	{name: "no position", file: gpxFile(`<wpt lat="" lon="1"/>`), want: "null  {}\n! no-geometry 1"},
	{name: "a word", file: gpxFile(`<wpt lat="x" lon="1"/>`), want: "refused: waypoint 1 at byte 61"},
	{name: "three layers", file: gpxOfThree, want: "refused: set layer to one of waypoints, routes, tracks"},
	{name: "waypoints", file: gpxOfThree, options: Options{Layer: "waypoints"}, want: "null POINT (1 2) {}"},
	{
		name:    "routes, in a zip",
		file:    zipped(map[string]string{"trip.gpx": gpxOfThree}),
		options: Options{Layer: "Routes"},
		want:    `null LINESTRING (1 2,3 4) {"number":4,"points":{"name":["1",null]}}`,
	},
	{
		name:    "tracks",
		file:    gpxOfThree,
		options: Options{Layer: "tracks"},
		want: `null MULTILINESTRING Z ((1 2 5,3 4 6),(5 6 7,7 8 8)) {"name":"run",` +
			`"begin":"2020-01-31T10:00:00Z","end":"2020-01-31T11:00:00Z",` +
			`"points":{"time":["2020-01-31T10:00:00Z",null,null,"2020-01-31T11:00:00Z"],"hr":[null,90,null,null]}}`,
	},
	{name: "an unknown layer", file: gpxOfThree, options: Options{Layer: "x"}, want: `refused: no layer "x"`},
	{
		name:    "an absent layer",
		file:    gpxFile(waypoint("")),
		options: Options{Layer: "tracks"},
		want:    "refused: no tracks; set layer to one of waypoints",
	},
	{name: "one fix", file: gpxTrack(`<trkpt lat="2" lon="1"/>`), want: "null LINESTRING (1 2,1 2) {}\n! collapsed-path 1"},
	{
		name: "a lost fix",
		file: gpxTrack(`<trkpt lat="2" lon="1"/><trkpt lat="NaN" lon="NaN"/><trkpt lat="4" lon="3"/>`),
		want: "null LINESTRING (1 2,3 4) {}\n! missing-position 1",
	},
	{
		name: "over the antimeridian",
		file: gpxTrack(`<trkpt lat="1" lon="179"/><trkpt lat="1" lon="-179"/>`),
		want: "null MULTILINESTRING ((179 1,180 1),(-180 1,-179 1)) {}\n! split-at-antimeridian 1",
	},
	{name: "cut off", file: gpxOfThree[:len(gpxOfThree)-20], options: Options{Layer: "waypoints"}, want: "refused: cut off"},
}

func TestGPX(t *testing.T) { checkSamples(t, gpxSamples) }

func FuzzGPX(f *testing.F) { fuzzFrom(f, gpxSamples) }
