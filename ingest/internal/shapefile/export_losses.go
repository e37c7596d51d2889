package shapefile

import (
	"fmt"

	"plat/ingest/internal/chunk"
)

// notesName is the file in the zip that lists the losses.
const notesName = "WARNINGS.txt"

// What a shapefile cannot hold.
var (
	mixedGeometry = chunk.Kind{
		Name:    "mixed-geometry",
		Message: "A shapefile holds one type of geometry, so each type has its own.",
	}
	splitCollections = chunk.Kind{
		Name:    "split-collection",
		Message: "Each GeometryCollection became a feature for each type of its members, all with the same id.",
	}
	splitLayer = chunk.Kind{
		Name:    "split-layer",
		Message: "A .shp or .dbf holds at most 2 GB, so larger layers go on in numbered shapefiles.",
	}
	missingHeights = chunk.Kind{
		Name:    "missing-height",
		Message: "In a layer with heights, positions that had none were given 0.",
	}
	renamedColumn = chunk.Kind{
		Name:    "renamed-field",
		Message: "A field's name has at most 10 bytes and must differ from the others in more than letter case.",
	}
	droppedColumn = chunk.Kind{
		Name:    "dropped-field",
		Message: "A shapefile has at most 255 fields, so the properties after those were left out.",
	}
	cutText = chunk.Kind{
		Name:    "cut-text",
		Message: "Text was cut at 254 bytes, or at a NUL character.",
	}
	blankText = chunk.Kind{
		Name:    "blank-text",
		Message: "Text is padded with spaces, so empty text will read as null, and spaces at either end will be lost.",
	}
	bigNumber = chunk.Kind{
		Name:    "number-as-text",
		Message: "Fields with numbers that a numeric field would round were written as text.",
	}
	nestedValue = chunk.Kind{
		Name:    "nested-value",
		Message: "Arrays and objects were written as JSON text.",
	}
	mixedValues = chunk.Kind{
		Name:    "mixed-types",
		Message: "Fields with values of several types were written as text.",
	}
)

// losses gathers the warnings of an export, each with all its places.
type losses struct {
	warnings chunk.Warnings
	places   map[string][]string
}

// add counts occurrences, if there are any. place may be empty.
func (l *losses) add(kind chunk.Kind, count int, place string) {
	if count == 0 {
		return
	}
	if place == "" {
		l.warnings.Merge(chunk.Warnings{{Kind: kind.Name, Message: kind.Message, Count: count}})
		return
	}
	if count > 1 {
		place = fmt.Sprintf("%s (%d features)", place, count)
	}
	l.warnings.Merge(chunk.Warnings{{Kind: kind.Name, Message: kind.Message, Count: count, Places: []string{place}}})
	if l.places == nil {
		l.places = map[string][]string{}
	}
	l.places[kind.Name] = append(l.places[kind.Name], place)
}

// notes lists the losses for people.
func (l *losses) notes() []byte {
	text := []byte("A shapefile cannot hold all of this data. An export as GeoJSON does.\r\n")
	for _, w := range l.warnings {
		text = fmt.Appendf(text, "\r\n%s: %s\r\n", w.Kind, w.Message)
		for _, place := range l.places[w.Kind] {
			text = fmt.Appendf(text, "  %s\r\n", place)
		}
	}
	return text
}
