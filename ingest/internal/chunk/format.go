package chunk

import (
	"context"
	"io"
	"iter"

	"plat/features"
	"plat/ingest/internal/spool"
	"plat/internal/geometry/crs"
)

// Format is one kind of file. Each format's package has one, and package ingest lists them.
type Format struct {
	// Name is for people.
	Name string
	// Extensions has, for each that the format's files have in an archive or folder, how surely such a file is a layer.
	Extensions map[string]Rank
	// Layered is set if a file has layers of its own, which the option layer can name.
	Layered bool
	// Text is set if files are decoded to UTF-8 before the format sees them.
	Text bool
	// Recognises is given a file's first 4 KB; if it is text, from its first character that is not white space.
	Recognises func(head []byte) bool
	Open       func(*Input) (Stream, error)
	// Export is nil unless package ingest writes the format.
	Export *Export
}

// Rank orders the files of an archive. Only the best rank present counts, so
// that the notes and tables shipped beside a shapefile are not taken for layers.
type Rank int

// The ranks, best first.
const (
	Map Rank = iota + 1
	Data
	Archive
	Table
	Notes
)

// Input is a file that is to be read. A format takes it from either Stream or File.
type Input struct {
	*Settings
	// Head is the first 4 KB of Stream.
	Head   []byte
	Stream io.Reader
	// Tail is the last bytes of a text file as it lies on disk, or nil if it is streamed. It serves only as a hint.
	Tail []byte
	// Decoded is set if Stream is known to be UTF-8. If not, it may be legacy text.
	Decoded bool
	// File gives random access to what Stream has, and copies it to a scratch file if need be.
	File  func() (*spool.File, error)
	Spool spool.Func
	// Layer and GeometryColumns are the user's options.
	Layer, GeometryColumns string
	// Namesake has the option layer in Layer's place if that has named this file. If the file has several
	// layers and one is so called, it is the one to read.
	Namesake string
	// Heeded is for Open to note which of the two options the file has a use for.
	Heeded *Heeded
	// Declared and CodePage are what a table's .prj and .cpg files say. Declared is nil if SourceCRS is set.
	Declared *crs.System
	CodePage string
	// MaxBytes is the most that the file may unpack to.
	MaxBytes   int64
	ScratchDir string
	// Warnings is for the file as a whole. Only Open and Stream.Next may add to it; a job warns through its Batch.
	Warnings *Warnings
	// OnClose has a function called once no job is running any more.
	OnClose func(func())
}

// Heeded has the options that only some files have a use for.
type Heeded struct {
	Layer, GeometryColumns bool
}

// Export is how a format is written.
type Export struct {
	// Name is the value of the parameter f.
	Name, Extension, MediaType string
	Write                      func(*Output) error
}

// Output is features that are to be written. Its fields are those of ingest.WriteOptions.
type Output struct {
	Context context.Context
	// Records may be read many times.
	Records                  iter.Seq2[features.Record, error]
	Name, Title, Attribution string
	// Properties has each name once. A record's others are left out.
	Properties []string
	To         io.Writer
	ScratchDir string
	// Warn tells what the format cannot hold. It must be called before the first byte is written.
	Warn func(features.Warning)
}
