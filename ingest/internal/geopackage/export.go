package geopackage

import (
	"cmp"
	"context"
	"database/sql"
	_ "embed"
	"io"
	"strings"

	"plat/ingest/internal/chunk"
	"plat/internal/store/disk"
)

// catalogue makes the tables that every export has, and begins its one transaction.
//
//go:embed catalogue.sql
var catalogue string

// write builds the database in a scratch file, since SQLite writes out of order, and then sends it.
func write(out *chunk.Output) error {
	found, err := takeCensus(out)
	if err != nil {
		return err
	}
	p := newPlan(out.Name, out.Properties, found)
	scratch, err := disk.NewScratch(out.ScratchDir)
	if err != nil {
		return err
	}
	defer scratch.Close()
	file := &draft{scratch: scratch}
	if err := build(out, file, p); err != nil {
		return cmp.Or(file.failure, err)
	}
	for _, warning := range p.warnings {
		out.Warn(warning)
	}
	return send(out.Context, out.To, scratch)
}

// draft is the database that is being written.
type draft struct {
	borrowed
	scratch *disk.Scratch
}

func (d *draft) Size() (int64, error) { return d.scratch.Size(), nil }

func (d *draft) ReadAt(into []byte, offset int64) (int, error) {
	n, err := d.scratch.ReadAt(into, offset)
	return n, d.note(err)
}

func (d *draft) WriteAt(data []byte, offset int64) (int, error) {
	n, err := d.scratch.WriteAt(data, offset)
	return n, d.note(err)
}

func send(ctx context.Context, to io.Writer, file *disk.Scratch) error {
	buffer := make([]byte, windowBytes)
	for at := int64(0); at < file.Size(); at += windowBytes {
		piece := buffer[:min(windowBytes, file.Size()-at)]
		if _, err := file.ReadAt(piece, at); err != nil {
			return err
		}
		if _, err := to.Write(piece); err != nil {
			return err
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

// builder runs statements until one fails. They are all short, and take no context, to watch which
// the driver would start a goroutine for each.
type builder struct {
	db       *database
	prepared []*sql.Stmt
	err      error
}

func (b *builder) exec(statement string, arguments ...any) {
	if b.err == nil {
		_, b.err = b.db.ExecContext(context.Background(), statement, arguments...)
	}
}

// inserter returns a function that adds a row of so many values to a table, or replaces the one with its key.
func (b *builder) inserter(table string, values int) func(row ...any) {
	var statement *sql.Stmt
	if b.err == nil {
		text := "REPLACE INTO " + quote(table) + " VALUES (?" + strings.Repeat(",?", values-1) + ")"
		statement, b.err = b.db.PrepareContext(context.Background(), text)
	}
	if b.err == nil {
		b.prepared = append(b.prepared, statement)
	}
	return func(row ...any) {
		if b.err == nil {
			_, b.err = statement.Exec(row...)
		}
	}
}

func (b *builder) close() {
	for _, statement := range b.prepared {
		_ = statement.Close()
	}
	b.db.close()
}

func build(out *chunk.Output, file *draft, p *plan) error {
	db, err := connect(out.Context, file, "mode=rwc")
	if err != nil {
		return err
	}
	b := &builder{db: db}
	defer b.close()
	b.exec(catalogue)
	b.createTable(p)
	b.register(p, out)
	b.describeColumns(p)
	if err := b.addRows(out, p); err != nil {
		return err
	}
	b.createTriggers(p)
	b.exec("COMMIT")
	return b.err
}

func (b *builder) createTable(p *plan) {
	columns := []string{
		quote(p.fid) + " INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL",
		quote(p.geometry) + " " + p.geometryType(),
	}
	for _, f := range p.fields {
		columns = append(columns, quote(f.column)+" "+f.sqlType)
	}
	if p.id != "" {
		columns = append(columns, quote(p.id)+" TEXT")
	}
	b.exec("CREATE TABLE " + quote(p.table) + " (" + strings.Join(columns, ", ") + ")")
}

func (b *builder) register(p *plan, out *chunk.Output) {
	b.exec("INSERT INTO gpkg_contents (table_name, data_type, identifier, description, srs_id) VALUES (?,?,?,?,?)",
		p.table, "features", cmp.Or(out.Title, out.Name), out.Attribution, wgs84)
	if box := p.extent; !box.IsEmpty() {
		b.exec("UPDATE gpkg_contents SET min_x = ?, min_y = ?, max_x = ?, max_y = ?",
			box.MinX, box.MinY, box.MaxX, box.MaxY)
	}
	b.exec("INSERT INTO gpkg_geometry_columns VALUES (?,?,?,?,?,0)",
		p.table, p.geometry, p.geometryType(), wgs84, p.heights())
}

func (b *builder) describeColumns(p *plan) {
	const insert = "INSERT INTO gpkg_data_columns (table_name, column_name, title, description, mime_type) " +
		"VALUES (?, ?, ?, nullif(?, ''), ?)"
	for _, f := range p.fields {
		var title, mediaType any
		var notes []string
		if f.column != f.property {
			title = f.property
			notes = append(notes, noteRenamed)
		}
		if f.meaning == asWholeSeconds {
			notes = append(notes, notePadded)
		}
		if f.meaning == asJSON {
			mediaType = jsonType
		}
		if len(notes) > 0 || mediaType != nil {
			b.exec(insert, p.table, f.column, title, strings.Join(notes, " "), mediaType)
		}
	}
	if p.id != "" {
		b.exec(insert, p.table, p.id, nil, noteID, nil)
	}
}
