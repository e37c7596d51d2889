package ingest

import (
	"encoding/binary"
	"testing"
)

// withLength returns a file in which the length at an offset is that of so many bytes.
func withLength(file string, offset, size int) string {
	return file[:offset] + string(pack(binary.BigEndian, int32(size/2))) + file[offset+4:]
}

func TestShapesWithWrongLengths(t *testing.T) {
	const fileLength, both = 24, "null POINT (1 2) {}\nnull POINT (3 4) {}"
	two := [][]byte{pointRecord(1, 2), pointRecord(3, 4)}
	shp, shx := shapes(two...)
	long := withLength(shp, fileLength, 5000)

	raised := [][]byte{record(int32(11), 1.0, 2.0, 3.0), record(int32(11), 4.0, 5.0, 6.0)}
	counted, countedIndex := shapes(raised...)
	counted = counted[:139] + "\x02" + counted[140:] // The second record's number.
	counted = withLength(withLength(counted, 104, 36), 140, 36)
	countedIndex = withLength(withLength(countedIndex, 104, 36), 112, 36)
	const bothRaised = "null POINT Z (1 2 3) {}\nnull POINT Z (4 5 6) {}"

	checkSamples(t, []sample{
		{name: "overstated", file: layer(two, map[string]string{"a.shp": long}), want: both},
		{
			name: "overstated in the .shx too",
			file: layer(two, map[string]string{"a.shp": long, "a.shx": withLength(shx, fileLength, 5000)}),
			want: both,
		},
		{
			name: "overstated, with no .shx",
			file: layer(two, map[string]string{"a.shp": long, "a.shx": ""}),
			want: both + "\n! no-shx 1\n! bad-length 1",
		},
		{
			name: "bytes for words, alone",
			file: withLength(shp, fileLength, 2*len(shp)),
			want: "null POINT (1 2) null\nnull POINT (3 4) null\n! assumed-crs 1\n! no-shx 1\n! bad-length 1\n! no-dbf 1",
		},
		{name: "cut off, alone", file: shp[:128], want: "refused: send its .shx and .dbf"},
		{
			name: "a line with Z and no M",
			file: layer([][]byte{append(partsRecord(13, nil, []float64{1, 2, 3, 4}), record([]float64{5, 6, 5, 6})...)}, nil),
			want: "null LINESTRING Z (1 2 5,3 4 6) {}",
		},
		{
			name: "M counted but absent",
			file: layer(raised, map[string]string{"a.shp": counted, "a.shx": ""}),
			want: bothRaised + "\n! no-shx 1",
		},
		{
			name: "M counted in the .shx too",
			file: layer(raised, map[string]string{"a.shp": counted, "a.shx": countedIndex}),
			want: bothRaised,
		},
	})
}
