package layer

import "plat/internal/store/page"

// smallGeneration is the stored size below which a generation is deleted key by key. Dropping its
// prefix frees the space at once, but stops Badger and rewrites other collections' pages.
const smallGeneration = 16 << 20

// Garbage is what a commit made obsolete.
type Garbage struct {
	Keys [][]byte
	// Large lists the generations to drop by their prefix, and Small those to delete key by key.
	Large, Small []uint64
	// Bytes is the stored size of the keys' pages and the small generations.
	Bytes int

	cells []*page.Cell
}

// Add takes in more.
func (g *Garbage) Add(more Garbage) {
	g.Keys = append(g.Keys, more.Keys...)
	g.Large = append(g.Large, more.Large...)
	g.Small = append(g.Small, more.Small...)
	g.Bytes += more.Bytes
	g.cells = append(g.cells, more.cells...)
}

// AddLayer takes in a layer's whole generation.
func (g *Garbage) AddLayer(l *Layer) {
	for ref := range l.pages.all {
		g.cells = append(g.cells, &ref.cell)
	}
	bytes := l.StoredBytes()
	if bytes >= smallGeneration || l.damage != nil {
		g.Large = append(g.Large, l.head.Generation)
		return
	}
	g.Small = append(g.Small, l.head.Generation)
	g.Bytes += bytes
}

func (g *Garbage) addPage(of *Layer, ref *pageRef) {
	if ref.revision == 0 {
		return // It was never stored.
	}
	g.Keys = append(g.Keys, of.pageKeys(ref.number, ref.revision)...)
	g.Bytes += ref.bytes
	g.cells = append(g.cells, &ref.cell)
}

// Evict takes the obsolete pages out of the cache.
func (g *Garbage) Evict(m *Memory) {
	for _, cell := range g.cells {
		m.cache.Forget(cell)
	}
	g.cells = nil
}

// Written returns what a draft that is given up may have left on disk.
func (d *Draft) Written() Garbage {
	if d.storedSchema == nil {
		return Garbage{Large: []uint64{d.head.Generation}}
	}
	g := Garbage{Bytes: len(d.written) * page.TargetBytes / 2}
	for _, number := range d.written {
		g.Keys = append(g.Keys, d.pageKeys(number, d.head.Revision)...)
	}
	return g
}
