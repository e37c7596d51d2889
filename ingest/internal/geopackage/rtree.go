package geopackage

import (
	"cmp"
	"context"
	"encoding/binary"
	"math"
	"slices"
	"strings"

	"plat/internal/geometry/geo"
)

// A node of SQLite's R-tree is its depth, if it is the root, a count, and room for so many entries.
const (
	nodeEntries = 51
	entryBytes  = 8 + 4*4
	nodeBytes   = 2 + 2 + nodeEntries*entryBytes
	rootNode    = 1
)

// rtree packs the index bottom up, straight into the tables in which SQLite keeps it. Features come with their
// neighbours, so this gives a good tree, and spares SQLite's search and splits for each.
type rtree struct {
	// levels has the node that is being filled at each height.
	levels   [][]entry
	lastNode int64
	node     [nodeBytes]byte
	// homes waits to be sorted, as the table that it goes into is a tree by fid.
	homes []home

	putNode, putRow, putParent func(row ...any)
}

// home is the leaf that has a row.
type home struct{ fid, leaf int64 }

// entry is a row or a node, and its bounds.
type entry struct {
	id  int64
	box geo.Box
}

func (p *plan) indexName() string { return "rtree_" + p.table + "_" + p.geometry }

func newRTree(b *builder, p *plan) *rtree {
	name := p.indexName()
	b.exec("CREATE VIRTUAL TABLE " + quote(name) + " USING rtree(id, minx, maxx, miny, maxy)")
	b.exec("INSERT INTO gpkg_extensions VALUES (?, ?, 'gpkg_rtree_index', ?, 'write-only')",
		p.table, p.geometry, "http://www.geopackage.org/spec130/#extension_rtree")
	return &rtree{
		levels:    make([][]entry, 1),
		lastNode:  rootNode,
		homes:     make([]home, 0, p.flat+p.high),
		putNode:   b.inserter(name+"_node", 2),
		putRow:    b.inserter(name+"_rowid", 2),
		putParent: b.inserter(name+"_parent", 2),
	}
}

func (t *rtree) add(fid int64, box geo.Box) {
	if !box.IsEmpty() {
		t.push(0, entry{id: fid, box: box})
	}
}

func (t *rtree) push(level int, e entry) {
	if level == len(t.levels) {
		t.levels = append(t.levels, nil)
	}
	if len(t.levels[level]) == nodeEntries {
		t.flush(level)
	}
	t.levels[level] = append(t.levels[level], e)
}

// flush writes a level's node and hands it to the level above.
func (t *rtree) flush(level int) {
	t.lastNode++
	box := t.writeNode(t.lastNode, level)
	t.push(level+1, entry{id: t.lastNode, box: box})
}

func (t *rtree) finish(ctx context.Context) error {
	level := 0
	for ; level < len(t.levels)-1; level++ {
		t.flush(level)
	}
	t.writeNode(rootNode, level)
	slices.SortFunc(t.homes, func(a, b home) int { return cmp.Compare(a.fid, b.fid) })
	for _, h := range t.homes {
		if err := ctx.Err(); err != nil {
			return err
		}
		t.putRow(h.fid, h.leaf)
	}
	return nil
}

// writeNode empties a level into a node, and returns its bounds.
func (t *rtree) writeNode(number int64, level int) geo.Box {
	entries := t.levels[level]
	t.levels[level] = entries[:0]
	clear(t.node[:])
	if number == rootNode {
		binary.BigEndian.PutUint16(t.node[:], uint16(level))
	}
	data := binary.BigEndian.AppendUint16(t.node[:2], uint16(len(entries)))
	bounds := geo.EmptyBox()
	for _, e := range entries {
		data = binary.BigEndian.AppendUint64(data, uint64(e.id))
		for _, side := range [...]float32{below(e.box.MinX), above(e.box.MaxX), below(e.box.MinY), above(e.box.MaxY)} {
			data = binary.BigEndian.AppendUint32(data, math.Float32bits(side))
		}
		bounds = bounds.Union(e.box)
		if level == 0 {
			t.homes = append(t.homes, home{fid: e.id, leaf: number})
		} else {
			t.putParent(e.id, number)
		}
	}
	t.putNode(number, t.node[:])
	return bounds
}

// below rounds down, so that an entry's box covers its feature.
func below(v float64) float32 {
	rounded := float32(v)
	if float64(rounded) > v {
		return math.Nextafter32(rounded, -math.MaxFloat32)
	}
	return rounded
}

func above(v float64) float32 { return -below(-v) }

const (
	isPlaced   = "NEW.$geom NOT NULL AND NOT ST_IsEmpty(NEW.$geom)"
	isUnplaced = "(NEW.$geom IS NULL OR ST_IsEmpty(NEW.$geom))"
	enterNew   = "INSERT OR REPLACE INTO $index VALUES " +
		"(NEW.$fid, ST_MinX(NEW.$geom), ST_MaxX(NEW.$geom), ST_MinY(NEW.$geom), ST_MaxY(NEW.$geom));"
	removeOld = "DELETE FROM $index WHERE id = OLD.$fid;"
	removeNew = "DELETE FROM $index WHERE id = NEW.$fid;"
)

// triggers are those that the standard prescribes, to keep the index true when another program edits the table.
var triggers = [...]struct{ suffix, event, condition, action string }{
	{"insert", "INSERT", isPlaced, enterNew},
	{"update1", "UPDATE OF $geom", "OLD.$fid = NEW.$fid AND " + isPlaced, enterNew},
	{"update2", "UPDATE OF $geom", "OLD.$fid = NEW.$fid AND " + isUnplaced, removeOld},
	{"update3", "UPDATE", "OLD.$fid != NEW.$fid AND " + isPlaced, removeOld + enterNew},
	{"update4", "UPDATE", "OLD.$fid != NEW.$fid AND " + isUnplaced, removeOld + removeNew},
	{"delete", "DELETE", "OLD.$geom NOT NULL", removeOld},
}

// createTriggers must follow the rows, as the triggers call functions that only a GIS program has.
func (b *builder) createTriggers(p *plan) {
	names := strings.NewReplacer(
		"$table", quote(p.table), "$index", quote(p.indexName()), "$fid", quote(p.fid), "$geom", quote(p.geometry))
	for _, t := range triggers {
		body := names.Replace(" AFTER " + t.event + " ON $table WHEN " + t.condition + " BEGIN " + t.action + " END")
		b.exec("CREATE TRIGGER " + quote(p.indexName()+"_"+t.suffix) + body)
	}
}
