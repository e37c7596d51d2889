package chunk

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"plat/features"
	"plat/internal/fault"
	"plat/internal/geometry/crs"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/mend"
	"plat/internal/props"
)

// Settings are the options that apply to each feature.
type Settings struct {
	// Context ends the work on a batch early.
	Context context.Context
	// SourceCRS, unless nil, overrides whatever the file declares.
	SourceCRS *crs.System
	// NorthFirst is set if positions have y before x.
	NorthFirst  bool
	IDProperty  string
	SkipInvalid bool
	// Crossing is the user's rule for long edges.
	Crossing mend.Crossing
}

// Batch gathers the features of one job.
type Batch struct {
	*Settings
	Features []features.Feature
	Warnings Warnings
	// Err is the first feature's error that was not skipped.
	Err error
	// Single is set for the write of one feature, which has its author at hand.
	Single bool
	// Place is where the reader is.
	Place Place
	// Declared is the coordinate system that the file gives the present feature; nil is lon/lat.
	Declared *crs.System
	// Spherical is set if the format's edges always take the short way round the world.
	Spherical bool
	// BoxCrosses is set if the present feature's own bbox, or else its file's, crosses the antimeridian.
	BoxCrosses bool
	// EitherOrder is set if the format's positions may have y before x.
	EitherOrder bool

	arena arena
}

// Warn notes something about the present feature.
func (b *Batch) Warn(kind Kind) { b.Warnings.Add(kind, b.Place) }

// Reject fails the present feature, and with it the file unless invalid ones are skipped.
func (b *Batch) Reject(cause error) {
	if err := b.Context.Err(); err != nil {
		b.Err = err // The feature may be sound.
		return
	}
	if b.SkipInvalid {
		b.Warnings.Add(Skipped, Text(fmt.Sprintf("%s: %v", b.Place, cause)))
		return
	}
	if b.Err != nil {
		return
	}
	kind := fault.ErrInvalid
	switch {
	case errors.Is(cause, fault.ErrTooLarge):
		kind = fault.ErrTooLarge
	case errors.Is(cause, crs.ErrWrongSystem):
		kind = crs.ErrWrongSystem
	}
	b.Err = fault.New(kind, "%s: %v", b.Place, cause)
}

// Add finishes a feature and keeps a copy. It changes g. The properties are
// compact, valid JSON in UTF-8.
func (b *Batch) Add(id features.ID, g *geo.Geometry, properties []byte) {
	if b.NorthFirst {
		if !b.EitherOrder {
			b.Err = fault.Invalid("%s has y before x, and only GeoJSON is read in that order; "+
				"name this file's system with source-crs, which takes x first", b.SourceCRS.Name)
			return
		}
		g.Each(swapAxes)
	}
	system := cmp.Or(b.SourceCRS, b.Declared)
	if !b.Single && isMissing(g, system != nil && system.IsProjected()) {
		b.AddMissing(id, properties)
		return
	}
	if len(g.XY) == 1 && g.XY[0] == (geo.Point{}) {
		b.Warn(AtOrigin)
	}
	err := b.finishGeometry(g, system)
	if err == nil && b.IDProperty != "" {
		id, err = b.idFrom(properties)
	}
	if err != nil {
		b.Reject(err)
		return
	}
	// A feature is large, so it is filled in where it lies. The spare room is still zero.
	count := len(b.Features)
	b.Features = slices.Grow(b.Features, 1)[:count+1]
	f := &b.Features[count]
	f.ID = id
	f.Properties = keep(&b.arena.text, properties)
	b.arena.copyGeometry(geo.Unseal((*geo.Sealed)(&f.Geometry)), g)
}

func swapAxes(g *geo.Geometry) {
	for i, p := range g.XY {
		g.XY[i] = geo.Point{X: p.Y, Y: p.X}
	}
}

func (b *Batch) finishGeometry(g *geo.Geometry, system *crs.System) error {
	if err := b.Context.Err(); err != nil {
		return err
	}
	if system != nil && system.LikelyError() > 0 {
		b.warnOfNoShift(system.LikelyError())
	}
	if system == nil || system.IsLonLat() {
		repairs, err := mend.Across(b.Context, g, b.crossing())
		b.Mended(repairs)
		if err != nil && isWellFormed(g) {
			return wrongSystem(err)
		}
		return err
	}
	repairs, err := mend.Structure(g)
	if err != nil {
		return err
	}
	if err := b.reproject(system, g); err != nil {
		return err
	}
	wrapped, err := mend.WrapAndWind(b.Context, g)
	b.Mended(repairs | wrapped)
	if err != nil {
		return wrongSystem(err)
	}
	return nil
}

// Nest makes polygons of a polygon's rings by containment, whatever their order or winding. Declared must be set.
func (b *Batch) Nest(g *geo.Geometry) error {
	if len(g.Ends) == 1 {
		return nil
	}
	crossing := b.crossing()
	if system := cmp.Or(b.SourceCRS, b.Declared); system != nil && !system.IsLonLat() {
		crossing = mend.Keep
	}
	repairs, err := mend.Nest(b.Context, g, crossing)
	b.Mended(repairs)
	return err
}

func (b *Batch) crossing() mend.Crossing {
	switch {
	case b.Crossing != mend.Judge:
		return b.Crossing
	case b.Spherical:
		return mend.Spherical
	case b.BoxCrosses:
		return mend.Split
	}
	return mend.Judge
}

// isWellFormed reports whether all that can be wrong with g is where it lies.
func isWellFormed(g *geo.Geometry) bool {
	_, err := mend.Structure(g)
	return err == nil
}

// wrongSystem marks the refusal of positions that lie off the globe.
func wrongSystem(cause error) error { return fault.New(crs.ErrWrongSystem, "%w", cause) }

// Mended warns of each repair to the present feature.
func (b *Batch) Mended(repairs mend.Repairs) {
	if b.Crossing != mend.Judge {
		repairs &^= mend.ShortenedEdge // It is what the user asked for.
	}
	for i := 0; repairs != 0 && i < len(repairWarnings); i++ {
		if repairs&repairWarnings[i].repair != 0 {
			b.Warn(repairWarnings[i].kind)
		}
	}
}

func (b *Batch) idFrom(properties []byte) (id features.ID, err error) {
	value := props.Get(properties, b.IDProperty)
	if value.Type() == props.Null {
		b.Warn(MissingID)
		return id, nil
	}
	if value.Type() == props.Number {
		// Tables often hold whole numbers in a decimal column.
		if whole := bytes.TrimSuffix(value, []byte(".0")); props.Value(whole).Type() == props.Integer {
			value = whole
		}
	}
	id, err = ParseID(value)
	if err != nil {
		return id, fmt.Errorf("property %q: %w", b.IDProperty, err)
	}
	return id, nil
}
