package geopackage

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"math"
	"strings"
	"time"

	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"

	"plat/ingest/internal/chunk"
	"plat/ingest/internal/spool"
	"plat/internal/fault"
)

// The catalogue is the schema and the tables that describe the layers. These are its limits.
const (
	catalogueBytes      = 32 << 20
	catalogueValueBytes = 1 << 20
	catalogueRows       = 200_000
	catalogueTime       = 10 * time.Second
	// schemaBytes is the most SQL in a schema, of which SQLite's parse takes many times the size.
	schemaBytes = 8 << 20
	// bareStatementBytes is the length of the statement by which SQLite declares the schema table itself.
	bareStatementBytes = len("CREATE TABLE x(type text,name text,tbl_name text,rootpage int,sql text)")
)

// upload is a database that nobody vouches for. A schema is a program, and none of it is run: only the stored
// columns of ordinary tables are read, so no view, trigger, virtual table or generated column is evaluated.
type upload struct {
	*database
	pages *pages
	// objects has the tables and views, by folded name.
	objects map[string]object
}

type object struct {
	name string
	// computed is "view" or "virtual table", or empty for an ordinary table.
	computed string
}

// openUpload leaves the catalogue's limits in force, until [upload.allowRows].
func openUpload(ctx context.Context, file *spool.File) (*upload, error) {
	p, err := newPages(file)
	if err != nil {
		return nil, err
	}
	u := &upload{pages: p, objects: map[string]object{}}
	// A connection keeps the schema that it first loaded, so the survey has its own.
	if err := u.connect(ctx); err != nil {
		return nil, u.explain(ctx, err)
	}
	err = u.survey(ctx)
	u.close()
	if err == nil {
		err = u.connect(ctx)
	}
	if err != nil {
		return nil, u.explain(ctx, err)
	}
	return u, nil
}

func (u *upload) connect(ctx context.Context) error {
	u.pages.allowance = catalogueBytes
	db, err := connect(ctx, u.pages, "mode=ro&immutable=1&_pragma=trusted_schema(0)&_pragma=cell_size_check(1)")
	if err != nil {
		return err
	}
	u.database = db
	err = errors.Join(
		u.limit(sqlite3.SQLITE_LIMIT_LENGTH, catalogueValueBytes),
		u.Raw(func(conn any) error { return conn.(sqlite.AuthorizerRegisterer).RegisterAuthorizer(onlyReading) }),
	)
	if err != nil {
		db.close()
	}
	return err
}

// onlyReading is a second line of defence, against anything but a plain scan of a table.
func onlyReading(action sqlite.AuthorizerActionCode, _, function, _, view string) sqlite.AuthorizerReturnCode {
	reads := action == sqlite.AuthSelect || action == sqlite.AuthRead || action == sqlite.AuthPragma
	gathers := action == sqlite.AuthFunction && function == gatherFunction
	if (reads || gathers) && view == "" {
		return sqlite.AuthorizerOK
	}
	return sqlite.AuthorizerDeny
}

func (u *upload) limit(id, value int) error {
	_, err := sqlite.Limit(u.Conn, id, value)
	return err
}

// survey lists the schema before SQLite acts on it. On loading one, SQLite reads the planner's statistics, from
// tables that a file may define as it likes, and asks no authorizer. So here it is told to pass over the statements
// that it cannot parse, and may parse almost none; and from here on those tables seem empty.
func (u *upload) survey(ctx context.Context) error {
	if _, err := u.ExecContext(ctx, "PRAGMA writable_schema = ON"); err != nil {
		return err
	}
	if err := u.limit(sqlite3.SQLITE_LIMIT_SQL_LENGTH, bareStatementBytes); err != nil {
		return err
	}
	blank := map[int64]bool{}
	size := 0
	err := u.each(ctx, "SELECT type, name, rootpage, sql FROM sqlite_master", func(row []string) error {
		kind, name, statement := fold(row[0]), row[1], row[3]
		size += len(statement)
		if size > schemaBytes {
			return catalogueTooLarge()
		}
		if strings.Contains(kind+name, "\x00") {
			return fault.Invalid("the GeoPackage is damaged: the name %.80q has a NUL", name)
		}
		if strings.HasPrefix(fold(name), "sqlite_stat") {
			root, err := parseInteger(row[2])
			blank[root] = true
			return err
		}
		u.list(kind, name, statement)
		return nil
	})
	u.pages.blank = blank
	return err
}

// list can trust kind and name, since SQLite refuses a schema in which they differ from the statement's.
func (u *upload) list(kind, name, statement string) {
	o := object{name: name}
	switch {
	case kind != "table" && kind != "view", u.objects[fold(name)].computed != "":
		return
	case kind == "view":
		o.computed = "view"
	case !strings.HasPrefix(fold(statement), "create table"):
		o.computed = "virtual table"
	}
	u.objects[fold(name)] = o
}

func (u *upload) has(table string) bool {
	_, found := u.objects[fold(table)]
	return found
}

// each runs a query of the catalogue. visit gets the values as text, and null as "".
func (u *upload) each(ctx context.Context, query string, visit func(row []string) error) error {
	rows, err := u.QueryContext(ctx, query)
	if err != nil {
		return err
	}
	defer func() { _ = rows.Close() }()
	names, err := rows.Columns()
	if err != nil {
		return err
	}
	values := make([]sql.NullString, len(names))
	targets := make([]any, len(names))
	for i := range values {
		targets[i] = &values[i]
	}
	size := 0
	for count := 1; rows.Next(); count++ {
		if err := rows.Scan(targets...); err != nil {
			return err
		}
		row := make([]string, len(values))
		for i, value := range values {
			row[i] = value.String
			size += len(value.String)
		}
		if count > catalogueRows || size > catalogueBytes {
			return catalogueTooLarge()
		}
		if err := visit(row); err != nil {
			return err
		}
	}
	return rows.Err()
}

// declaration is what a table says of a column.
type declaration struct {
	name, sqlType string
	inKey         bool
	// generated is set if the values are not stored, but computed on reading.
	generated bool
}

// declarations refuses all but an ordinary table.
func (u *upload) declarations(ctx context.Context, table string) ([]declaration, error) {
	if o := u.objects[fold(table)]; o.computed != "" {
		return nil, fault.Invalid("%.100q is a %s, and Plat runs no SQL from a file; "+
			"make a table of it first: ogr2ogr converted.gpkg INPUT LAYER", o.name, o.computed)
	}
	var list []declaration
	err := u.each(ctx, "PRAGMA table_xinfo("+quote(table)+")", func(row []string) error {
		const name, sqlType, placeInKey, hidden = 1, 2, 5, 6
		list = append(list, declaration{
			name:      row[name],
			sqlType:   fold(row[sqlType]),
			inKey:     row[placeInKey] != "0",
			generated: row[hidden] == "2",
		})
		return nil
	})
	return list, err
}

// scan visits each row of a table of the catalogue. A table that is not there has none, and a column is "".
func (u *upload) scan(ctx context.Context, table string, columns []string, visit func(row []string) error) error {
	if !u.has(table) {
		return nil
	}
	declared, err := u.declarations(ctx, table)
	if err != nil {
		return err
	}
	stored := map[string]bool{}
	for _, d := range declared {
		stored[fold(d.name)] = !d.generated
	}
	terms := make([]string, len(columns))
	for i, name := range columns {
		terms[i] = "NULL"
		if stored[name] {
			// The plus sign hides the declared type, by which the driver would rewrite dates.
			terms[i] = "+" + quote(name)
		}
	}
	return u.each(ctx, selection(table, terms), visit)
}

func selection(table string, terms []string) string {
	return fmt.Sprintf("SELECT %s FROM %s NOT INDEXED", strings.Join(terms, ","), quote(table))
}

// allowRows lifts the catalogue's limits.
func (u *upload) allowRows() error {
	u.pages.allowance = math.MaxInt64
	return u.limit(sqlite3.SQLITE_LIMIT_LENGTH, chunk.MaxFeatureBytes)
}

// explain finds the cause behind an error of SQLite's.
func (u *upload) explain(ctx context.Context, err error) error {
	cause, fromSQLite := errors.AsType[*sqlite.Error](err)
	switch {
	case ctx.Err() != nil && fault.HasKind(context.Cause(ctx)):
		return context.Cause(ctx)
	case ctx.Err() != nil:
		return ctx.Err()
	case u.pages.failure != nil:
		return u.pages.failure
	case fault.HasKind(err):
		return err
	case fromSQLite && cause.Code() == sqlite3.SQLITE_TOOBIG:
		return fault.New(fault.ErrTooLarge, "the GeoPackage has a value that is too long: a feature may take %d MB, "+
			"and a definition %d MB", chunk.MaxFeatureBytes>>20, catalogueValueBytes>>20)
	}
	return fault.Invalid("the GeoPackage is damaged: %.300s", strings.ToValidUTF8(err.Error(), "?"))
}

func catalogueTooLarge() error {
	return fault.New(fault.ErrTooLarge, "the GeoPackage's list of tables is too long to read; "+
		"copy the layer to a file of its own: ogr2ogr converted.gpkg INPUT LAYER")
}
