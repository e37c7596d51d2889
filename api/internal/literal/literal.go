// Package literal rewrites the geometries in a CQL2 filter, whose straight edges may be curves in lon/lat.
package literal

import (
	"context"
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"plat/api/internal/call"
	"plat/internal/fault"
	"plat/internal/geometry/crs"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/wkt"
)

// ToLonLat takes a filter that compiles, with its positions in a curved system, and returns it in lon/lat.
func ToLonLat(ctx context.Context, filter string, system *call.System) (string, error) {
	r := rewriter{system: system, tracer: system.Curved.Tracer(ctx)}
	var out []byte
	for at := 0; at < len(filter); {
		rest := filter[at:]
		size := tokenSize(rest)
		g, length, err := r.literal(rest, rest[:size])
		if err != nil {
			return "", fmt.Errorf("the filter's geometry at character %d: %w", utf8.RuneCountInString(filter[:at])+1, err)
		}
		if length == 0 {
			out = append(out, rest[:size]...)
			at += size
			continue
		}
		out = append(wkt.Append(out, &g), ' ')
		at += length
	}
	return string(out), nil
}

func inWord(r rune) bool {
	return r == '_' || r == ':' || r == '.' || unicode.In(r, unicode.L, unicode.N, unicode.M)
}

// tokenSize is the length of the word, quoted text or single byte that comes first.
func tokenSize(text string) int {
	quote := text[0]
	if quote != '\'' && quote != '"' {
		return max(len(text)-len(strings.TrimLeftFunc(text, inWord)), 1)
	}
	// A doubled quote reads as the end of one text and the start of another.
	for i := 1; i < len(text); i++ {
		switch {
		case text[i] == quote:
			return i + 1
		case text[i] == '\\' && quote == '\'':
			i++
		}
	}
	return len(text)
}

type rewriter struct {
	system *call.System
	tracer *crs.Tracer
}

// literal converts the geometry that a text starts with. The length is 0 if it starts with none.
func (r *rewriter) literal(text, token string) (_ geo.Geometry, length int, _ error) {
	if strings.EqualFold(token, "BBOX") {
		return r.box(text)
	}
	if !unicode.IsLetter(rune(token[0])) || wkt.KindAt(text) == geo.KindNone {
		return geo.Geometry{}, 0, nil
	}
	parser := wkt.Parser{Text: text}
	g, err := parser.Prefix()
	if err != nil {
		return g, 0, err
	}
	g.Each(func(part *geo.Geometry) {
		for i, p := range part.XY {
			part.XY[i] = r.system.EastFirst(p)
		}
	})
	g, err = r.tracer.Geometry(&g)
	return g, parser.At, err
}

func (r *rewriter) box(text string) (_ geo.Geometry, length int, _ error) {
	rest, called := strings.CutPrefix(strings.TrimSpace(text[len("BBOX"):]), "(")
	if !called {
		return geo.Geometry{}, 0, nil // A property of that name.
	}
	arguments, _, closed := strings.Cut(rest, ")")
	var numbers []float64
	for argument := range strings.SplitSeq(arguments, ",") {
		v, err := strconv.ParseFloat(strings.TrimSpace(argument), 64)
		if err != nil || math.IsNaN(v) {
			return geo.Geometry{}, 0, fault.Invalid("with this filter-crs, BBOX takes numbers without arithmetic")
		}
		numbers = append(numbers, v)
	}
	if !closed || (len(numbers) != 4 && len(numbers) != 6) {
		return geo.Geometry{}, 0, fault.Invalid("BBOX takes four or six numbers")
	}
	g, err := r.tracer.Box(r.system.EastFirstBox(call.Corners(numbers)))
	return g, strings.IndexByte(text, ')') + 1, err
}
