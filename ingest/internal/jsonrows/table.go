package jsonrows

import (
	"bytes"
	"errors"
	"io"
	"strings"

	"plat/ingest/internal/chunk"
	"plat/ingest/internal/jsonfile"
	"plat/ingest/internal/locate"
	"plat/ingest/internal/spool"
	"plat/internal/fault"
	"plat/internal/geometry/geo"
	"plat/internal/props"
)

const (
	// Rows often leave out what they lack, so this many samples are tried, one after another.
	maxSamples = 500
	// A sample ends early with sampleBytes of rows, and keeps cellBytes of a value.
	sampleBytes = 8 << 20
	cellBytes   = 32 << 10
	maxColumns  = 2000
	// A member is a column down to maxColumnDepth, if its name is no longer than maxNameBytes.
	maxColumnDepth = 4
	maxNameBytes   = 200
)

// errFeatures is for rows that turn out to be GeoJSON, after a first line that is not.
var errFeatures = errors.New("the rows are features")

// table is rows whose geometry has been found. Jobs share it.
type table struct {
	in     *chunk.Input
	file   *spool.File
	part   part
	choice *locate.Choice
	// cells has the path of each of the choice's columns, and consumed that of the one which is no property.
	cells    [][]string
	consumed []string
}

func openRows(in *chunk.Input, file *spool.File, p part) (chunk.Stream, error) {
	t, err := survey(in, file, p)
	return t.open(err)
}

// open takes the error of the survey.
func (t *table) open(err error) (chunk.Stream, error) {
	if errors.Is(err, errFeatures) {
		return openAs(jsonfile.GeoJSON, withFile(t.in, t.part.alone(t.file)))
	}
	if err != nil {
		return nil, err
	}
	t.in.Heeded.GeometryColumns = true
	t.in.Warnings.Merge(t.part.warnings)
	t.choice.Warn(t.in.Warnings)
	return &stream{table: t, rows: t.rows()}, nil
}

func (t *table) rows() *jsonfile.Elements {
	upToItsEnd := spool.NewFile(t.file.Name, t.file, t.part.end)
	c := jsonfile.NewCursor(upToItsEnd, t.part.start)
	if t.part.start > 0 {
		return jsonfile.ArrayElements(c, "row")
	}
	return jsonfile.FileElements(c, "row")
}

// survey finds the geometry of a part's rows. It returns the table even with an error.
func survey(in *chunk.Input, file *spool.File, p part) (*table, error) {
	t := &table{in: in, file: file, part: p}
	rows := t.rows()
	var notFound error
	for range maxSamples {
		s := sample{numbers: map[string]int{}}
		readErr := s.read(rows, in)
		if s.hasFeature {
			return t, errFeatures
		}
		err := t.locate(&s)
		if !errors.Is(err, locate.ErrNotFound) {
			return t, err
		}
		if notFound == nil {
			notFound = fault.New(locate.ErrNotFound, "the JSON is not GeoJSON, and in its rows %w", err)
		}
		if s.badRow != nil && s.rows == 0 && !in.SkipInvalid {
			return t, s.badRow
		}
		if readErr == io.EOF {
			break
		}
		if readErr != nil {
			return t, readErr
		}
	}
	return t, notFound
}

func (t *table) locate(s *sample) (err error) {
	options := locate.OptionsOf(t.in)
	if t.part.declared != nil {
		options.Projected = t.part.declared.IsProjected()
	}
	if s.hasGeometry && options.Columns == "" {
		options.Columns = "geometry"
	}
	t.choice, err = locate.Find(s.columns, options)
	if err != nil {
		return err
	}
	for _, column := range t.choice.Columns {
		t.cells = append(t.cells, s.paths[column])
	}
	if t.choice.Consumed >= 0 {
		t.consumed = s.paths[t.choice.Consumed]
	}
	return nil
}

// sample is some rows as columns. A nested member is a column too, with a name such as location.lat.
type sample struct {
	columns []locate.Column
	paths   [][]string
	numbers map[string]int
	rows    int
	// hasFeature is set if a row is a GeoJSON Feature, and hasGeometry if one has GeoJSON in "geometry".
	hasFeature, hasGeometry bool
	// badRow is the error of the first row that is not valid JSON.
	badRow error
}

// read returns io.EOF if it has taken the last row.
func (s *sample) read(rows *jsonfile.Elements, in *chunk.Input) error {
	p := newParser(in)
	size := 0
	for i := 0; i < locate.SampleRows && size < sampleBytes; i++ {
		row, err := rows.Next()
		if err != nil {
			return err
		}
		size += len(row.Text)
		readRow(p, row.Text)
		if p.Err == nil {
			s.addRow(p.Notes().Properties)
		} else if s.badRow == nil {
			s.badRow = fault.Invalid("%s: %w", row.Place, p.Failure(row.Place.Offset))
		}
	}
	return nil
}

func (s *sample) addRow(row props.Value) {
	s.hasFeature = s.hasFeature || string(props.Get(row, "type")) == `"Feature"`
	s.hasGeometry = s.hasGeometry || isGeoJSON(props.Get(row, "geometry"))
	s.addMembers(row, nil)
	s.rows++
	for i := range s.columns {
		if c := &s.columns[i]; len(c.Samples) < s.rows {
			c.Samples = append(c.Samples, "")
		}
	}
}

func (s *sample) addMembers(object props.Value, outer []string) {
	for name, value := range props.All(object) {
		if len(name) > maxNameBytes {
			continue
		}
		path := append(outer[:len(outer):len(outer)], string(name.Text()))
		if value.Type() != props.Object || isGeoJSON(value) {
			s.addCell(path, value)
		} else if len(path) < maxColumnDepth {
			s.addMembers(value, path)
		}
	}
}

func (s *sample) addCell(path []string, value props.Value) {
	key := strings.Join(path, "\x00")
	number, known := s.numbers[key]
	if !known && len(s.columns) == maxColumns {
		return
	}
	if !known {
		number = len(s.columns)
		s.numbers[key] = number
		s.paths = append(s.paths, path)
		s.columns = append(s.columns, locate.Column{Name: strings.Join(path, "."), Samples: make([]string, s.rows)})
	}
	if c := &s.columns[number]; len(c.Samples) == s.rows {
		cell := cellOf(value)
		c.Samples = append(c.Samples, string(cell[:min(len(cell), cellBytes)]))
	}
}

// isGeoJSON reports whether a value is meant for a geometry or a Feature, and is not an object of coordinates.
func isGeoJSON(value props.Value) bool {
	kind := string(props.Get(value, "type").Text())
	return kind == "Feature" || geo.ParseKind(kind) != geo.KindNone &&
		(props.Get(value, "coordinates") != nil || props.Get(value, "geometries") != nil)
}

// cellOf returns a value as package locate takes it.
func cellOf(value props.Value) []byte {
	if value.Type() == props.Null {
		return nil
	}
	return bytes.TrimSpace(value.Text())
}
