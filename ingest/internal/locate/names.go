package locate

import (
	"math"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// heading is a column's name taken apart, in lower case and without accents or punctuation.
type heading struct {
	words []string
	// joined is the words run together.
	joined string
	// note has the words from the first bracket on, such as a unit.
	note []string
}

func headingOf(name string) heading {
	name = fold(name[:min(len(name), 4*maxNameBytes)])
	note := ""
	if at := strings.IndexAny(name, "([【"); at > 0 {
		note = name[at:]
		name = name[:at]
	}
	words := wordsOf(name)
	return heading{words: words, joined: strings.Join(words, ""), note: wordsOf(note)}
}

func fold(text string) string {
	return strings.Map(func(r rune) rune {
		if r > unicode.MaxASCII && unicode.IsMark(r) {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFKD.String(text))
}

func wordsOf(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return !isAlphanumeric(r) })
}

// family is a set of names that go together.
type family uint8

const (
	degreeNames family = iota
	xyNames
	gridNames
)

// term is a word for a coordinate.
type term struct {
	family family
	axis   axis
	// rank is that of a column that has the word for its whole name, and order tells apart those of one rank.
	rank  rank
	order int
}

// vocabulary has the likelier words of each list first.
//
//nolint:misspell // Files have these spellings.
var vocabulary = [...]struct {
	family family
	rank   rank
	x, y   string
}{
	{
		degreeNames, plainDegrees,
		"longitude lon lng long longitud längengrad laengengrad longitudine lengtegraad decimallongitude londd longdd",
		"latitude lat latitud breitengrad latitudine breedtegraad decimallatitude latdd",
	},
	{xyNames, plainXY, "x xcoord coordx pointx xcoordinate", "y ycoord coordy pointy ycoordinate"},
	{gridNames, plainGrid, "easting east eastings rechtswert", "northing north northings hochwert"},
	{
		degreeNames, otherPlain,
		`経度 东经 東経 经度 經度 경도 долгота довгота дължина länge laenge lengte lengdegrad længdegrad pituusaste
		długość dlugosc délka dĺžka hosszúság boylam bujur kinhđộ μήκος ลองจิจูด देशांतर الطول אורך ilguma pikkuskraad
		längdgrad dužina dolžina lengdargráða garums طول দ্রাঘিমাংশ longtitude longitute logitude longi lngt`,
		`緯度 北纬 北緯 纬度 위도 широта ширина breite breedte breddegrad leveysaste
		szerokość szerokosc šířka szélesség enlem lintang vĩđộ πλάτος ละติจูด अक्षांश العرض רוחב platuma laiuskraad
		breddgrad širina breiddargráða platums عرض অক্ষাংশ lattitude latitute lati`,
	},
	{gridNames, otherPlain, "ostwert rechts ost oost este est øst öst itä", "nordwert hoch nord noord norte pohjoinen"},
	{gridNames, bareLetters, "e", "n"},
}

// terms has the vocabulary by word, and degreeWords those for degrees on each axis, the longest first.
var terms, degreeWords = func() (map[string]term, map[axis][]string) {
	byWord := map[string]term{}
	degrees := map[axis][]string{}
	for _, v := range vocabulary {
		for a, list := range map[axis]string{eastward: v.x, northward: v.y} {
			for order, word := range strings.Fields(fold(list)) {
				byWord[word] = term{family: v.family, axis: a, rank: v.rank, order: order}
				if v.family == degreeNames {
					degrees[a] = append(degrees[a], word)
				}
			}
		}
	}
	for _, words := range degrees {
		slices.SortStableFunc(words, func(a, b string) int { return len(b) - len(a) })
	}
	return byWord, degrees
}()

// role is a coordinate that a column's name may stand for.
type role struct {
	term
	column int
	// stem is the rest of the name, which the other coordinate's shares.
	stem string
	// fused is set if the term is not a word of its own, as in INTPTLAT.
	fused bool
}

// maxNameBytes keeps sentences from being searched for terms.
const maxNameBytes = 120

// qualities mark a column that says how good a coordinate is, as lat_error does.
var qualities = setOf(`err error errors accuracy uncertainty unc precision sigma sd stdev stddev qc flag quality`)

// roles returns what a name may stand for. A run of letters may hold a term by chance, and so have two.
func (h heading) roles() []role {
	if t, known := terms[h.joined]; known {
		return []role{{term: t}}
	}
	if len(h.joined) > maxNameBytes || slices.ContainsFunc(h.words, func(word string) bool { return qualities[word] }) {
		return nil
	}
	if found := h.wordRoles(degreeNames); len(found) > 0 {
		if found[0].axis != found[len(found)-1].axis {
			return nil
		}
		return found[:1]
	}
	found := h.fusedDegrees()
	found = append(found, h.wordRoles(gridNames)...)
	found = append(found, h.wordRoles(xyNames)...)
	return append(found, h.fusedGrid()...)
}

// wordRoles finds the terms of a family among several words, as in stop_lon and "UTM X".
func (h heading) wordRoles(f family) (found []role) {
	for i, word := range h.words {
		t, known := terms[word]
		if !known || t.family != f {
			continue
		}
		stem := strings.Join(h.words[:i], "") + strings.Join(h.words[i+1:], "")
		switch {
		case t.rank == plainDegrees && len(h.words) <= 3:
			t.rank = affixedDegrees
		case f == degreeNames, strings.Contains(word, "ing"), strings.HasSuffix(word, "wert"), isAboutPlace(stem + word):
			t.rank = affixed
		default:
			t.rank = bareLetters
		}
		found = append(found, role{term: t, stem: stem})
	}
	return found
}

func (h heading) fusedDegrees() (found []role) {
	for _, a := range [...]axis{eastward, northward} {
		for _, word := range degreeWords[a] {
			if at := strings.LastIndex(h.joined, word); at >= 0 {
				stem := h.joined[:at] + h.joined[at+len(word):]
				if stem == "x" || stem == "y" { // As in xlong and ylat.
					stem = "xy"
				}
				found = append(found, role{term: term{degreeNames, a, affixed, 0}, stem: stem, fused: true})
				break
			}
		}
	}
	return found
}

// fusedGrid finds names such as UTMX, X座標 and OSEasting.
func (h heading) fusedGrid() (found []role) {
	for _, word := range [...]string{"easting", "northing", "east", "north", "x", "y", "e", "n"} {
		t := terms[word]
		t.rank = affixed
		for _, stem := range [...]string{strings.TrimPrefix(h.joined, word), strings.TrimSuffix(h.joined, word)} {
			if stem != h.joined && (strings.HasSuffix(word, "ing") || isAboutPlace(stem)) {
				found = append(found, role{term: t, stem: stem, fused: true})
			}
		}
	}
	return found
}

var placeParts = strings.Fields(fold(`coor koor коорд 座標 坐标 좌표 współ wspol souřad utm wgs etrs epsg gps geo gis grid
	centro center centre point punto location lambert l93 lv95 lv03 osgb bng nztm mga sweref tm35 twd stateplane`))

// isAboutPlace tells the rest of a name such as X_COORD_CD from that of accel_x.
func isAboutPlace(stem string) bool {
	return stem == "rd" || stem == "gk" || stem == "map" || stem == "loc" ||
		slices.ContainsFunc(placeParts, func(part string) bool { return strings.Contains(stem, part) })
}

var (
	// geometryNames are for a column that is expected to hold geometry, even if its samples are empty.
	geometryNames = setOf(`wkt geometry geom thegeom shape wktgeom geomwkt geometrywkt wktgeometry wkb ewkb ewkt
		wkbgeometry geojson geoshape`)
	// positionParts are in the names of columns that may hold a pair, or something else altogether.
	positionParts = strings.Fields(fold(`coor koor коорд 座標 坐标 좌표 位置 经纬 經緯 geo gps loca posi point punto
		ubica standort centro`))
)

func (h heading) suggestsPosition() bool {
	return geometryNames[h.joined] || h.firstAxis() != anyAxis ||
		slices.ContainsFunc(positionParts, func(part string) bool { return strings.Contains(h.joined, part) })
}

// firstAxis returns the one that a name such as "lat/lon" or "Position (x, y)" puts first.
func (h heading) firstAxis() axis {
	name := h.joined + strings.Join(h.note, "")
	if len(name) > maxNameBytes {
		return anyAxis
	}
	for _, first := range [...]axis{northward, eastward} {
		for _, word := range degreeWords[first] {
			at := strings.LastIndex(name, word)
			if at < 0 {
				continue
			}
			rest := strings.TrimPrefix(name[at+len(word):], "and")
			follows := func(other string) bool { return strings.HasPrefix(rest, other) }
			if slices.ContainsFunc(degreeWords[eastward+northward-first], follows) {
				return first
			}
		}
	}
	switch {
	case strings.HasSuffix(name, "xy"):
		return eastward
	case strings.HasSuffix(name, "yx"):
		return northward
	}
	return anyAxis
}

// letterO returns [notation.letterO] for a column of longitudes, by the language of its name.
func (h heading) letterO() float64 {
	has := func(part string) bool { return strings.Contains(h.joined, part) }
	switch {
	case has("lange"), has("laenge"), has("lengte"):
		return 1
	case slices.Contains(h.words, "longitud"), has("longitudine"):
		return -1
	}
	return 0
}

// perDegree returns [axisColumns.perDegree] for a column with this name and legend.
func (h heading) perDegree(legend string, a axis) float64 {
	unit := slices.Concat(h.note, wordsOf(fold(legend)))
	has := func(words ...string) bool {
		return slices.ContainsFunc(words, func(word string) bool { return slices.Contains(unit, word) })
	}
	switch {
	case strings.HasSuffix(h.joined, "e7"):
		return 1e7
	case strings.HasSuffix(h.joined, "e6"):
		return 1e6
	case has("semicircles"):
		return (1 << 31) / 180.0
	case has("rad", "radians"):
		return math.Pi / 180
	case a == eastward && has("w", "west") && !has("e", "east", "negative", "neg"),
		a == northward && has("s", "south") && !has("n", "north", "negative", "neg", "m"):
		return -1
	}
	return 0
}

var legendWords = setOf(fold(`deg degs degree degrees degn dege decimal dd ddd dms ddmm dec grad grados graus degrés
	gradi 度 градусы rad radians semicircles m meter meters metre metres ft feet wgs wgs84 epsg utm
	float float32 float64 double real number numeric string text wkt geometry smp avg`))

// IsLegend reports whether a cell that should hold a coordinate or a geometry has its unit, type or name instead.
func IsLegend(cell string) bool {
	if len(cell) > maxNameBytes {
		return false
	}
	h := headingOf(cell)
	if strings.Contains(cell, "°") && len(h.joined) <= 1 && !strings.ContainsAny(cell, "0123456789") {
		return true
	}
	if cell == "" || isDigit(cell[0]) || cell[0] == '-' || formOf(cell) != noForm {
		return false
	}
	return slices.ContainsFunc(slices.Concat(h.words, h.note), func(word string) bool {
		t, known := terms[word]
		return legendWords[word] || known && t.family == degreeNames
	})
}
