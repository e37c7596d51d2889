package join

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"math"
	"slices"

	"plat/features/internal/layer"
	"plat/features/internal/query"
	"plat/index"
	"plat/internal/geometry/geo"
	"plat/internal/halt"
)

// pileWindow is how many neighbours in the index are searched for piles at a time. It bounds
// the memory; a pile that is spread over several windows just keeps a few features in each.
const pileWindow = 1 << 16

// pileTrimmer drops from each pile, a set of features with the same geometry,
// all but those with the least ids in the index. The rest would lose every tie to them.
type pileTrimmer struct {
	meter *halt.Meter
	layer *layer.Layer
	keep  int
	// dropped has a bit for each feature that is dropped, by page.
	dropped []uint64
	text    []byte
}

// withoutPiles indexes the set's features, but no more than keep of a pile.
func withoutPiles(m *halt.Meter, set *query.Subset, keep int) (*index.Subset, error) {
	t := pileTrimmer{meter: m, layer: set.Layer, keep: keep, dropped: make([]uint64, set.Layer.Pages())}
	tree := set.Layer.Tree()
	bounds, _ := tree.Bounds()
	var window []index.Entry
	for entry := range tree.Search(bounds) {
		if set.Has(layer.SlotOf(entry.ID)) {
			window = append(window, entry)
		}
		if len(window) < pileWindow {
			continue
		}
		if err := t.trimWindow(window); err != nil {
			return nil, err
		}
		window = window[:0]
	}
	if err := t.trimWindow(window); err != nil {
		return nil, err
	}
	return indexOf(m, set.Layer, func(slot layer.Slot) bool {
		return set.Has(slot) && t.dropped[slot.Page()]>>slot.Row()&1 == 0
	})
}

// trimWindow reads only the features that share their box with too many others.
func (t *pileTrimmer) trimWindow(entries []index.Entry) error {
	if err := halt.Sort(t.meter, entries, 1, byBoxThenSlot); err != nil {
		return err
	}
	for len(entries) > 0 {
		alike := 1
		for alike < len(entries) && entries[alike].Box == entries[0].Box {
			alike++
		}
		if alike > t.keep {
			if err := t.trimAlike(entries[:alike]); err != nil {
				return err
			}
		}
		entries = entries[alike:]
	}
	return nil
}

func byBoxThenSlot(a, b index.Entry) int {
	if a.Box == b.Box {
		return cmp.Compare(layer.SlotOf(a.ID), layer.SlotOf(b.ID))
	}
	return slices.Compare(
		[]float32{a.Box.MinX, a.Box.MinY, a.Box.MaxX, a.Box.MaxY},
		[]float32{b.Box.MinX, b.Box.MinY, b.Box.MaxX, b.Box.MaxY},
	)
}

func (t *pileTrimmer) trimAlike(entries []index.Entry) error {
	piles := map[[sha256.Size]byte][]uint64{}
	for _, entry := range entries {
		r, err := query.Read(t.meter, t.layer, layer.SlotOf(entry.ID))
		if err != nil {
			return err
		}
		g := r.Item().Geometry
		t.text = appendOutline(t.text[:0], &g)
		key := sha256.Sum256(t.text)
		piles[key] = append(piles[key], entry.ID)
	}
	for _, ids := range piles {
		slices.Sort(ids)
		for _, id := range ids[min(t.keep, len(ids)):] {
			slot := layer.SlotOf(id)
			t.dropped[slot.Page()] |= 1 << slot.Row()
		}
	}
	return nil
}

// appendOutline appends all of a geometry that a distance depends on.
func appendOutline(dst []byte, g *geo.Geometry) []byte {
	for _, count := range [...]int{int(g.Kind), len(g.Ends), len(g.XY), len(g.Members)} {
		dst = binary.AppendUvarint(dst, uint64(count))
	}
	for _, end := range g.Ends {
		dst = binary.AppendUvarint(dst, uint64(end))
	}
	for _, p := range g.XY {
		dst = binary.LittleEndian.AppendUint64(dst, math.Float64bits(p.X))
		dst = binary.LittleEndian.AppendUint64(dst, math.Float64bits(p.Y))
	}
	for i := range g.Members {
		dst = appendOutline(dst, &g.Members[i])
	}
	return dst
}
