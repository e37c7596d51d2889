package geopackage

import (
	"database/sql"
	"database/sql/driver"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"modernc.org/sqlite"
)

// For each row that a query returns, the driver allocates a copy of each text and blob. A function in SQL is lent
// SQLite's own bytes. So a scan passes each row to a function that packs it into a reused buffer, and returns a
// row only when that is full.
const (
	driverName     = "plat-geopackage"
	gatherFunction = "plat_gather"
	// gatherArguments is how many columns one call takes, within SQLite's limit.
	gatherArguments = 500

	jobBytes = 256 << 10
	// cellBytes is what a value counts for besides its name and content.
	cellBytes = 16
)

// ownDriver keeps the function from other users of SQLite in the process.
var ownDriver sqlite.Driver

func init() {
	ownDriver.MustRegisterFunction(gatherFunction, &sqlite.FunctionImpl{NArgs: -1, Scalar: gather, VolatileArgs: true})
	sql.Register(driverName, &ownDriver)
}

// cell is a value as SQLite stores it.
type cell struct {
	class class
	// bits is an integer, a real's bits, or the length of a text or blob.
	bits uint64
}

type class uint8

const (
	nullClass class = iota
	integerClass
	realClass
	textClass
	blobClass
)

// packet is whole rows, end to end.
type packet struct {
	cells []cell
	// content has the texts and blobs in order.
	content []byte
}

var packets = sync.Pool{New: func() any { return &packet{content: make([]byte, 0, jobBytes+jobBytes/8)} }}

func (p *packet) release() {
	if cap(p.content) <= 4*jobBytes {
		p.cells = p.cells[:0]
		p.content = p.content[:0]
		packets.Put(p)
	}
}

func (p *packet) add(value driver.Value) {
	var c cell
	switch value := value.(type) {
	case int64:
		c = cell{integerClass, uint64(value)}
	case float64:
		c = cell{realClass, math.Float64bits(value)}
	case string:
		c = cell{textClass, uint64(len(value))}
		p.content = append(p.content, value...)
	case []byte:
		c = cell{blobClass, uint64(len(value))}
		p.content = append(p.content, value...)
	}
	p.cells = append(p.cells, c)
}

// gatherer collects the rows of one scan.
type gatherer struct {
	// handle is its number in SQL.
	handle  int64
	columns []column
	// nameBytes is the length of a row's names, which its properties will repeat.
	nameBytes int
	packet    *packet
	// rows counts those in the packet, and filled the columns so far of the next.
	rows, filled int
}

var (
	gatherers  sync.Map
	lastHandle atomic.Int64
)

func newGatherer(columns []column) *gatherer {
	g := &gatherer{handle: lastHandle.Add(1), columns: columns, packet: packets.Get().(*packet)}
	for _, c := range columns {
		g.nameBytes += len(c.property)
	}
	gatherers.Store(g.handle, g)
	return g
}

func (g *gatherer) close() { gatherers.Delete(g.handle) }

// query returns a statement that gives a row each time the packet is full.
func (g *gatherer) query(table string) string {
	var calls []string
	for part := range slices.Chunk(g.columns, gatherArguments) {
		var names []string
		for _, c := range part {
			names = append(names, quote(c.name))
		}
		calls = append(calls, fmt.Sprintf("%s(%d,%s)", gatherFunction, g.handle, strings.Join(names, ",")))
	}
	return selection(table, []string{"1"}) + " WHERE " + strings.Join(calls, " OR ")
}

// gather takes a handle and the next values of a row, and reports whether they fill the packet.
func gather(_ *sqlite.FunctionContext, arguments []driver.Value) (driver.Value, error) {
	var found any
	if len(arguments) > 0 {
		handle, _ := arguments[0].(int64)
		found, _ = gatherers.Load(handle)
	}
	g, known := found.(*gatherer)
	if !known {
		return nil, fmt.Errorf("%s has no such handle", gatherFunction)
	}
	for _, value := range arguments[1:] {
		g.packet.add(value)
	}
	g.filled += len(arguments) - 1
	if g.filled < len(g.columns) {
		return false, nil
	}
	g.filled = 0
	g.rows++
	return g.unpackedBytes()+len(g.packet.cells)*cellBytes >= jobBytes, nil
}

// unpackedBytes is the size of the packet's names, texts and blobs.
func (g *gatherer) unpackedBytes() int { return len(g.packet.content) + g.rows*g.nameBytes }

// take hands over the packet and starts another.
func (g *gatherer) take() *packet {
	full := g.packet
	g.packet = packets.Get().(*packet)
	g.rows = 0
	return full
}
