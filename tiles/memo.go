package tiles

import (
	"bytes"
	"runtime"
	"slices"
	"sync"
	"weak"

	"plat/internal/geometry/derive"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/shape"
	"plat/internal/halt"
	"plat/internal/store/page"
)

// A large shape is in many tiles, so what takes a pass over all of it is remembered for as long as its page keeps it.
const (
	leastMemoVertices = 1024
	// memoShare bounds what is remembered to a small share of the shape.
	memoShare = 8
)

// memos holds results by memoKey.
var memos sync.Map

type memoKey struct {
	shape weak.Pointer[shape.Shape]
	// what names a form or a measure.
	what string
}

// remembered returns what compute gives for a shape, and keeps that if compute says to.
func remembered[T any](s *shape.Shape, what string, compute func() (result T, keep bool)) T {
	key := memoKey{weak.Make(s), what}
	if known, found := memos.Load(key); found {
		return known.(T)
	}
	result, keep := compute()
	if !keep {
		return result
	}
	_, raced := memos.LoadOrStore(key, result)
	if !raced {
		runtime.AddCleanup(s, func(key memoKey) { memos.Delete(key) }, key)
	}
	return result
}

func formOf(m *halt.Meter, form derive.Form, record page.Record, scratch *shape.Shape) geo.Geometry {
	s := record.Shape(scratch)
	if s == scratch || len(s.XY) < leastMemoVertices {
		return form.Of(m, s)
	}
	return remembered(s, form.String(), func() (geo.Geometry, bool) {
		g := form.Of(m, s)
		g.XY = slices.Clone(g.XY) // It may have room for all the shape's vertices.
		return g, m.Context().Err() == nil && len(g.XY) <= len(s.XY)/memoShare
	})
}

// measureOf returns a measure as JSON, which must not be changed.
func measureOf(name string, record page.Record) []byte {
	if len(record.Item().Geometry.XY) < leastMemoVertices {
		return record.Value(name)
	}
	s := record.Shape(new(shape.Shape))
	return remembered(s, name, func() ([]byte, bool) { return bytes.Clone(record.Value(name)), true })
}
