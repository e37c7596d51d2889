package commit

import (
	"plat/features/internal/layer"
	"plat/internal/geometry/geo"
	"plat/internal/store/page"
)

// Operation is what a change does.
type Operation string

// The operations that can be submitted.
const (
	Put       Operation = "put"
	Patch     Operation = "patch"
	Delete    Operation = "delete"
	Configure Operation = "configure"
	Drop      Operation = "drop"
)

// install adopts a [Revision].
const install Operation = "install"

// Change is one write, as plain data. Applying the same changes in the same
// order gives the same database: nothing here reads a clock or draws a number.
type Change struct {
	Op         Operation
	Collection string
	// Item is the feature, or for a patch its id, geometry and merge patch.
	Item page.Item
	// KeepGeometry and KeepProperties mark what a patch leaves alone.
	KeepGeometry, KeepProperties bool
	// KeepID lets an existing feature keep its id's type.
	KeepID    bool
	Condition Condition
	Settings  layer.Settings
	// Generation, unless 0, lets a put create its collection; see [Committer.NewGeneration].
	Generation uint64
	// Place is where the change stands in a cluster's log, or 0. It is stored with the change.
	Place uint64

	// prepared is the revision to install, and touched is what it changes.
	prepared *layer.Draft
	touched  []geo.Geometry
}

// Outcome tells what a change did.
type Outcome struct {
	Sequence uint64
	// ID, Created and Item are set by the write of one feature. Item is the row as it now is.
	ID      layer.ID
	Created bool
	Item    page.Item
	// Replaced, like Created, is set by an import: how many features an append took the place of.
	Replaced int
}
