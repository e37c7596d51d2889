package features

import "plat/internal/store/page"

type operation string

const (
	opPut       operation = "put"
	opPatch     operation = "patch"
	opDelete    operation = "delete"
	opConfigure operation = "configure"
	opDrop      operation = "drop"
	// opInstall adopts a revision that was prepared outside the write path: an
	// import, whose pages are already on disk, or a rebuilt index.
	opInstall operation = "install"
	// opCheckpoint stores the journal's edits as pages. It changes nothing that shows, and so has no sequence number.
	opCheckpoint operation = "checkpoint"
)

// change is one write, as plain data. Applying the same changes in the same
// order gives the same database: nothing here reads a clock or draws a number.
type change struct {
	Op         operation
	Collection string
	// Item is the feature, or for a patch its id, geometry and merge patch.
	Item page.Item
	// KeepGeometry and KeepProperties mark what a patch leaves alone.
	KeepGeometry, KeepProperties bool
	// KeepID lets an existing feature keep its id's type.
	KeepID    bool
	Condition Condition
	Settings  Settings
	// Head names the generation for a put that creates its collection, and the revision to install.
	Head head

	// prepared is Head's revision in memory, which saves loading it, and touched is what it changes.
	prepared *draft
	touched  []Geometry
}
