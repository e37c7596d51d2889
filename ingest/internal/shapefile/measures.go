package shapefile

// countsEnd is how much of a record's content tells its size: the type, the box and the two counts.
const countsEnd = 44

// trueSize returns the size of a record's content. M values are optional, and some writers count them in the
// length but leave them out, or the reverse. The other size is taken only if the next record bears it out.
func trueSize(view *window, r extent, number uint32) (int64, error) {
	start, err := view.read(extent{offset: r.offset, size: min(countsEnd, view.file.Size()-r.offset)})
	if err != nil {
		return 0, err
	}
	bare, measured := sizesByMeasures(start)
	if bare == measured || (r.size != bare && r.size != measured) {
		return r.size, nil
	}
	code := le.Uint32(start)
	for _, size := range [...]int64{r.size, bare, measured} {
		ends, err := isBoundary(view, r.offset+size, number+1, code)
		if ends || err != nil {
			return size, err
		}
	}
	return r.size, nil
}

// sizesByMeasures returns the size of the content that starts so, without and with M values.
// Both are 0 for a shape that can have none.
func sizesByMeasures(start []byte) (bare, measured int64) {
	if len(start) < 4 {
		return 0, 0
	}
	code := le.Uint32(start)
	base, ok := baseType(code)
	if !ok || code < 10 {
		return 0, 0
	}
	bare = 4 + 16
	array := int64(8)
	if base != point {
		parts, points, rest, err := readCounts(base, start[4:])
		if err != nil {
			return 0, 0
		}
		if base == multiPatch {
			parts *= 2 // Each also has a type.
		}
		bare = int64(len(start)-len(rest)) + 4*parts + 16*points
		array = 16 + 8*points
	}
	if hasHeights(code) {
		bare += array
	}
	return bare, bare + array
}

// isBoundary reports whether the file ends at an offset, or has there a record of that number and type.
func isBoundary(view *window, at int64, number, code uint32) (bool, error) {
	next := extent{offset: at, size: recordHeader + 4}
	if next.end() > view.file.Size() {
		return at == view.file.Size(), nil
	}
	header, err := view.read(next)
	if err != nil {
		return false, err
	}
	nextCode := le.Uint32(header[recordHeader:])
	return be.Uint32(header) == number && (nextCode == code || nextCode == nullShape), nil
}
