package locate

import (
	"context"
	"fmt"
	"math"
	"strings"

	"plat/features"
	"plat/ingest/internal/chunk"
	"plat/internal/geometry/crs"
	"plat/internal/geometry/geo"
)

// Reader turns rows into the features of one batch.
type Reader struct {
	choice   *Choice
	batch    *chunk.Batch
	geometry geo.Geometry
	bytes    []byte
	// system is the last that a cell named, by the code srid.
	system *crs.System
	srid   string
	// fallback is the system of cells that name none.
	fallback *crs.System
}

// NewReader returns a reader that adds to a batch. It sets Batch.Declared where cells name their own system.
func (c *Choice) NewReader(batch *chunk.Batch) *Reader { return &Reader{choice: c, batch: batch} }

// SetSystem gives the coordinate system that the file declares for all its rows, or nil. A cell's own overrides it.
func (r *Reader) SetSystem(system *crs.System) {
	r.fallback = system
	r.batch.Declared = system
}

// Add adds a row to the batch, with no geometry if its coordinates are missing, or else rejects it.
// cells are its trimmed values in [Choice.Columns]. Batch.Place must be set.
func (r *Reader) Add(id features.ID, cells []string, properties []byte) {
	found, err := r.read(cells)
	switch {
	case err != nil:
		r.batch.Reject(err)
	case found:
		r.batch.Add(id, &r.geometry, properties)
	default:
		r.batch.AddMissing(id, properties)
	}
}

// Try reports whether cells such as [Reader.Add] takes spell a geometry, wherever it may lie.
// It is neither found nor an error if the coordinates are missing.
func (c *Choice) Try(cells []string) (found bool, err error) { return c.scratchReader().read(cells) }

// scratchReader returns a reader whose warnings go nowhere.
func (c *Choice) scratchReader() *Reader {
	return c.NewReader(&chunk.Batch{Settings: &chunk.Settings{Context: context.Background()}})
}

func (r *Reader) read(cells []string) (found bool, err error) {
	if r.choice.X < 0 {
		return r.readCell(cells[0])
	}
	axes := &r.choice.axes
	split := len(axes[0].columns)
	x, hasX, err := axes[0].read(cells[:split])
	if err != nil {
		return false, err
	}
	y, hasY, err := axes[1].read(cells[split:])
	if err != nil || !hasX || !hasY {
		return false, err
	}
	if x.axis == northward || y.axis == eastward {
		// The hemispheres may overrule the header, but not each other.
		if x.axis != northward || y.axis != eastward {
			return false, fmt.Errorf("%.40q and %.40q are not a longitude and a latitude", cells[0], cells[split])
		}
		x, y = y, x
	}
	r.setPoint(x.value, y.value, math.NaN())
	return true, nil
}

func (r *Reader) setPoint(x, y, z float64) {
	r.geometry.Reset(geo.KindPoint)
	r.geometry.Add(geo.Point{X: x, Y: y}, z)
}

// axisColumns is where one coordinate is.
type axisColumns struct {
	name string
	// columns has the coordinate's own, and then any with its minutes, seconds and hemisphere.
	columns []int
	notation
	// perDegree is how many of the column's units make a degree east or north, or 0 if one does.
	perDegree float64
}

func (a *axisColumns) read(cells []string) (_ coordinate, found bool, err error) {
	text := cells[0]
	if len(cells) > 1 && !IsMissing(text) {
		text = strings.TrimSpace(strings.Join(cells, " "))
	}
	c, err := a.parse(text)
	if err != nil {
		if IsMissing(text) {
			return c, false, nil
		}
		return c, false, fmt.Errorf("%.40q in column %.40q is not a coordinate; %w", text, a.name, err)
	}
	// A letter says more than a header's "west".
	if a.perDegree != 0 && c.axis == anyAxis {
		c.value /= a.perDegree
	}
	return c, true, nil
}
