package chunk

import (
	"fmt"

	"plat/features"
	"plat/internal/geometry/mend"
)

const maxPlaces = 5

// Kind is one thing that a reader may have to assume or mend.
type Kind struct {
	Name, Message string
}

// The kinds that every format can meet.
var (
	Skipped   = Kind{"skipped-invalid", "Invalid features were left out."}
	MissingID = Kind{"missing-id", "Features with no value for id-property were given integer ids."}
	NotFinite = Kind{"not-finite", "NaN and infinite property values became null."}
	Measures  = Kind{"dropped-measures", "Measures (M values) were left out; GeoJSON has no place for them."}
	Curves    = Kind{"curves", "Curves became lines, which GeoJSON can hold."}
	Padded    = Kind{"collapsed-path", "Lines or rings with too few positions were padded by repeating one."}

	wrappedLongitude = Kind{
		Name:    "wrapped-longitude",
		Message: "Longitudes beyond ±180 were wrapped, and geometry that crosses the antimeridian was split there.",
	}

	shortenedEdge = Kind{
		Name: "split-at-antimeridian",
		Message: "Edges of over 180° were taken to cross the antimeridian, and were split there. " +
			"If they go the long way round, set antimeridian=keep.",
	}
	keptLongEdge = Kind{
		Name: "long-edge",
		Message: "Edges of over 180° were kept, and so go the long way round the world. " +
			"If they cross the antimeridian, set antimeridian=split.",
	}

	repairWarnings = [...]struct {
		repair mend.Repairs
		kind   Kind
	}{
		{mend.ClosedRing, Kind{"unclosed-ring", "Rings that did not end where they began were closed."}},
		{mend.PaddedPath, Padded},
		{mend.Wrapped, wrappedLongitude},
		{mend.ShortenedEdge, shortenedEdge},
		{mend.KeptLongEdge, keptLongEdge},
	}
)

// Text is a place given in words, such as a file's name.
type Text string

func (t Text) String() string { return string(t) }

// Warnings counts warnings by kind, in order of first appearance.
type Warnings []features.Warning

// Add counts one occurrence. place may be nil for the file as a whole.
func (list *Warnings) Add(kind Kind, place fmt.Stringer) {
	w := list.of(kind)
	w.Count++
	if place != nil && len(w.Places) < maxPlaces {
		w.Places = append(w.Places, place.String())
	}
}

// Merge adds the warnings of a later part of the file.
func (list *Warnings) Merge(later Warnings) {
	for _, from := range later {
		w := list.of(Kind{from.Kind, from.Message})
		w.Count += from.Count
		room := maxPlaces - len(w.Places)
		w.Places = append(w.Places, from.Places[:min(len(from.Places), room)]...)
	}
}

// Find returns the warning of a kind, or nil.
func (list Warnings) Find(kind Kind) *features.Warning {
	for i := range list {
		if list[i].Kind == kind.Name {
			return &list[i]
		}
	}
	return nil
}

func (list *Warnings) of(kind Kind) *features.Warning {
	if w := list.Find(kind); w != nil {
		return w
	}
	*list = append(*list, features.Warning{Kind: kind.Name, Message: kind.Message})
	return &(*list)[len(*list)-1]
}
