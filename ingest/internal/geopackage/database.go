package geopackage

import (
	"context"
	"database/sql"
	"io"
	"io/fs"
	"strings"

	"modernc.org/sqlite/vfs"
)

// database is one connection to one file. It is for one goroutine at a time.
type database struct {
	*sql.Conn
	pool       *sql.DB
	registered *vfs.FS
}

// connect takes SQLite's URI parameters. It reads nothing of the schema.
func connect(ctx context.Context, file vfs.File, parameters string) (*database, error) {
	name, registered, err := vfs.Register(oneFile{file})
	if err != nil {
		return nil, err
	}
	db := &database{registered: registered}
	db.pool, err = sql.Open(driverName, "file:"+databaseName+"?vfs="+name+"&"+parameters)
	if err == nil {
		db.Conn, err = db.pool.Conn(ctx)
	}
	if err != nil {
		db.close()
		return nil, err
	}
	return db, nil
}

// close needs all rows and statements to be closed.
func (db *database) close() {
	if db.Conn != nil {
		_ = db.Close()
	}
	if db.pool != nil {
		_ = db.pool.Close()
	}
	_ = db.registered.Close()
}

// quote makes a name safe in SQL.
func quote(name string) string { return `"` + strings.ReplaceAll(name, `"`, `""`) + `"` }

// fold gives the names that SQLite takes for the same one spelling. It knows the letter case of ASCII alone.
func fold(name string) string {
	folded := []byte(name)
	for i, c := range folded {
		if 'A' <= c && c <= 'Z' {
			folded[i] = c - 'A' + 'a'
		}
	}
	return string(folded)
}

const databaseName = "geopackage"

// oneFile is a file system with nothing but a database in it: no journal, and nothing to attach.
type oneFile struct {
	file vfs.File
}

func (o oneFile) Open(name string, flags vfs.OpenFlag) (vfs.File, vfs.OpenFlag, error) {
	if name != databaseName {
		return nil, 0, fs.ErrNotExist
	}
	return o.file, flags, nil
}

func (oneFile) Delete(string, bool) error                          { return fs.ErrNotExist }
func (oneFile) Access(name string, _ vfs.AccessFlag) (bool, error) { return name == databaseName, nil }
func (oneFile) FullPathname(name string) (string, error)           { return name, nil }

// borrowed is what the files behind a database have in common. Their owners close them, and nothing need last.
type borrowed struct {
	// failure is why a read or write first failed, which SQLite does not pass on.
	failure error
}

func (b *borrowed) note(err error) error {
	if b.failure == nil && err != io.EOF {
		b.failure = err
	}
	return err
}

func (*borrowed) Close() error            { return nil }
func (*borrowed) Sync(vfs.SyncFlag) error { return nil }
func (*borrowed) Truncate(int64) error    { return fs.ErrPermission }
