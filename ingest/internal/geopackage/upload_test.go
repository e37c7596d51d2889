package geopackage

import (
	"bytes"
	"database/sql"
	"database/sql/driver"
	"errors"
	"os"
	"path/filepath"
	"sync/atomic"
	"testing"

	"modernc.org/sqlite"

	"plat/ingest/internal/spool"
)

func made(t *testing.T, statements string) (path string, file *spool.File) {
	t.Helper()
	path = filepath.Join(t.TempDir(), "made.gpkg")
	db, err := sql.Open(driverName, path)
	if err != nil {
		t.Fatal(err)
	}
	_, err = db.ExecContext(t.Context(), "PRAGMA synchronous = OFF;"+statements)
	if err := errors.Join(err, db.Close()); err != nil {
		t.Fatal(err)
	}
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return path, spool.NewFile("made", bytes.NewReader(data), int64(len(data)))
}

var calls atomic.Int64

func init() {
	count := func(*sqlite.FunctionContext, []driver.Value) (driver.Value, error) {
		calls.Add(1)
		return "1", nil
	}
	ownDriver.MustRegisterDeterministicScalarFunction("f", 0, count)
}

// The schema is trusted here, so that f may stand in for one of SQLite's own functions, which are always allowed.
func TestStatisticsAreNotEvaluated(t *testing.T) {
	_, file := made(t, `CREATE TABLE t (a); CREATE INDEX i ON t (a); INSERT INTO t VALUES (1), (2); ANALYZE;
		PRAGMA writable_schema = ON;
		UPDATE sqlite_master SET sql = 'CREATE TABLE sqlite_stat4(tbl,idx,neq,nlt,ndlt,sample AS(f()))'
		WHERE name = 'sqlite_stat4'`)
	p, err := newPages(file)
	if err != nil {
		t.Fatal(err)
	}
	p.allowance = catalogueBytes
	u := &upload{pages: p, objects: map[string]object{}}
	evaluates := func(step func() error) bool {
		u.database, err = connect(t.Context(), p, "mode=ro&immutable=1")
		if err != nil {
			t.Fatal(err)
		}
		defer u.close()
		before := calls.Load()
		if err := step(); err != nil {
			t.Fatal(err)
		}
		return calls.Load() > before
	}
	read := func() error { return u.each(t.Context(), "SELECT a FROM t", func([]string) error { return nil }) }
	if !evaluates(read) {
		t.Fatal("without a survey, the column should be evaluated")
	}
	if evaluates(func() error { return u.survey(t.Context()) }) || evaluates(read) {
		t.Error("the column was evaluated")
	}
}

func TestAnUploadAllowsOnlyScans(t *testing.T) {
	path, file := made(t, "CREATE TABLE t (a); INSERT INTO t VALUES (1); CREATE VIEW v AS SELECT a FROM t")
	u, err := openUpload(t.Context(), file)
	if err != nil {
		t.Fatal(err)
	}
	defer u.close()
	attach := "ATTACH '" + path + "' AS other"
	for statement, allowed := range map[string]bool{
		"SELECT a FROM t":           true,
		"SELECT a FROM v":           false,
		"SELECT zeroblob(a) FROM t": false,
		"DELETE FROM t":             false,
		attach:                      false,
	} {
		if _, err := u.ExecContext(t.Context(), statement); (err == nil) != allowed {
			t.Errorf("%s gives %v", statement, err)
		}
	}
}
