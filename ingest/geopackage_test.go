package ingest

import (
	"bytes"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// sqliteFile returns the database that the statements make.
func sqliteFile(t testing.TB, statements string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "made.gpkg")
	db, err := sql.Open("sqlite", path)
	if err != nil {
		t.Fatal(err)
	}
	_, err = db.ExecContext(t.Context(), "PRAGMA page_size = 512; PRAGMA synchronous = OFF;"+statements)
	if err := errors.Join(err, db.Close()); err != nil {
		t.Fatal(err)
	}
	file, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(file)
}

const (
	gpkgCatalogue = `
		CREATE TABLE gpkg_contents (table_name, data_type);
		CREATE TABLE gpkg_geometry_columns (table_name, column_name, srs_id);
		CREATE TABLE gpkg_spatial_ref_sys (srs_id, organization, organization_coordsys_id, definition);
		INSERT INTO gpkg_contents VALUES ('t', 'features');
		INSERT INTO gpkg_geometry_columns VALUES ('t', 'geom', 4326);
		INSERT INTO gpkg_spatial_ref_sys VALUES (4326, 'epsg', 4326, ''), (-1, 'NONE', -1, 'undefined');`
	gpkgTable    = "CREATE TABLE t (fid INTEGER PRIMARY KEY, geom);"
	gpkgPointWKB = "0101000000000000000000f03f0000000000000040"
	gpkgPoint    = "x'47500001e6100000" + gpkgPointWKB + "'"
	gpkgOnePoint = gpkgTable + "INSERT INTO t VALUES (7, " + gpkgPoint + ");"
	gpkgRead     = "7 POINT (1 2) {}"
	gpkgEndless  = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) "
)

func geoPackageSamples(t testing.TB) []sample {
	with := func(statements string) string { return sqliteFile(t, gpkgCatalogue+statements) }
	geometries := func(values ...string) string {
		return with(gpkgTable + "INSERT INTO t (geom) VALUES (" + strings.Join(values, "),(") + ")")
	}
	// system gives the layer a system of its own, in which its point lies at 1, 0.
	system := func(row string) string {
		return with(gpkgTable + "INSERT INTO t VALUES (7, x'0101000000000000000000f03f0000000000000000');" +
			"UPDATE gpkg_geometry_columns SET srs_id = 9; INSERT INTO gpkg_spatial_ref_sys VALUES (9, " + row + ")")
	}
	plain := with(gpkgOnePoint)
	several := with(gpkgOnePoint + `CREATE TABLE "U ""2""" (a); INSERT INTO "U ""2""" VALUES (1);
		INSERT INTO gpkg_contents VALUES ('u "2"', 'features'), ('gone', 'features')`)
	styled := with(gpkgOnePoint + `CREATE TABLE styles (name TEXT PRIMARY KEY) WITHOUT ROWID;
		INSERT INTO styles VALUES ('red'); INSERT INTO gpkg_contents VALUES ('styles', 'attributes')`)
	assumed := "7 POINT (1 0) {}\n! assumed-crs 1"
	mercator := "7 POINT (0.000008983 0) {}\n! doubtful-crs 1"
	return []sample{
		{name: "plain", file: plain, want: gpkgRead},
		{name: "zipped", file: zipped(map[string]string{"a.gpkg": plain, "notes.csv": "a"}), want: gpkgRead},
		{name: "no rows", file: with(gpkgTable)},
		{name: "UTF-16", file: sqliteFile(t, "PRAGMA encoding = 'UTF-16be';"+gpkgCatalogue+gpkgOnePoint), want: gpkgRead},
		{
			name: "write-ahead log", file: with(gpkgOnePoint + "PRAGMA journal_mode = WAL"),
			want: gpkgRead + "\n! write-ahead-log 1",
		},
		{name: "fid as id-property", file: plain, options: Options{IDProperty: "fid"}, want: `7 POINT (1 2) {"fid":7}`},
		{
			name: "types",
			file: with(`CREATE TABLE t (b BOOLEAN, GEOM, d DATE, dt DATETIME, r REAL, f FLOAT, i INTEGER, x BLOB, j TEXT);
				CREATE TABLE gpkg_data_columns (table_name, column_name, mime_type);
				INSERT INTO gpkg_data_columns VALUES ('t', 'j', 'application/json');
				INSERT INTO t VALUES
				(1, NULL, '2020-01-31', '2020-01-31 10:00:00.50+01:00', 2, 0.100000001490116119384765625,
					9223372036854775807, x'00ff', '{"a": [1, 2.50]}'),
				(0, x'', NULL, 5, 9e999, 0.1, 'n/a', CAST(x'41ff' AS TEXT), '{')`),
			want: `null  {"b":true,"d":"2020-01-31","dt":"2020-01-31 10:00:00.50+01:00","r":2.0,"f":0.1,` +
				`"i":9223372036854775807,"x":"AP8=","j":{"a":[1,2.50]}}` + "\n" +
				`null  {"b":false,"d":null,"dt":5,"r":null,"f":0.1,"i":"n/a","x":"A` + "\ufffd" + `","j":"{"}` +
				"\n! binary-as-text 1\n! not-finite 1\n! undecodable-text 1\n! bad-value 1",
		},
		{
			name: "forms of geometry",
			file: geometries(
				"x'47500002000010e6"+strings.Repeat("00", 32)+gpkgPointWKB+"'",
				"x'47500011e61000000101000000000000000000f87f000000000000f87f'",
				"x'47500011e6100000010600000000000000'",
				"x'47500001e610000001d1070000000000000000f03f00000000000000400000000000000040'",
				"x'47500001110f0000"+gpkgPointWKB+"'",
				"NULL"),
			want: "1 POINT (1 2) {}\n2 POINT EMPTY {}\n3 MULTIPOLYGON EMPTY {}\n4 POINT (1 2) {}\n5 POINT (1 2) {}\n6  {}" +
				"\n! dropped-measures 1\n! doubtful-crs 1",
		},
		{name: "cut geometry", file: geometries(gpkgPoint, "x'47500001e61000000101'"), want: "refused: row 2: the WKB is cut"},
		{name: "cut envelope", file: geometries("x'47500003e610000000'"), want: "refused: envelope"},
		{name: "extended geometry", file: geometries("x'47500021e6100000'"), want: "refused: only an extension"},
		{name: "text for geometry", file: geometries("'POINT(1 2)'"), want: "refused: is text or a number"},
		{
			name: "skipped geometry", file: geometries("x'0001e6'", gpkgPoint), options: Options{SkipInvalid: true},
			want: "2 POINT (1 2) {}\n! skipped-invalid 1",
		},

		{name: "system by code", file: system("'EPSG', 3857, 'undefined'"), want: mercator},
		{name: "undefined system", file: system("'NONE', 9, 'undefined'"), want: assumed},
		{name: "GDAL's undefined system", file: system(`'GDAL', 9, 'LOCAL_CS["Undefined SRS"]'`), want: assumed},
		{name: "unknown system", file: system("'NONE', 9, 'Mars'"), want: "refused: source-crs"},
		{name: "overridden system", file: system("'NONE', 9, 'Mars'"), options: Options{SourceCRS: "EPSG:3857"}, want: mercator},

		{name: "several layers", file: several, want: `refused: set layer to one of U "2", t`},
		{name: "named layer", file: several, options: Options{Layer: `u "2"`}, want: `null  {"a":1}` + "\n! no-geometry 1"},
		{name: "unknown layer", file: plain, options: Options{Layer: "x"}, want: `refused: no layer "x"; set layer to one of t`},
		{name: "styles are passed over", file: styled, want: gpkgRead},
		{name: "attributes", file: styled, options: Options{Layer: "styles"}, want: `null  {"name":"red"}` + "\n! no-geometry 1"},
		{name: "tiles", file: with(gpkgTable + "UPDATE gpkg_contents SET data_type = 'tiles'"), want: "refused: only tiles"},
		{name: "other SQLite", file: sqliteFile(t, gpkgTable), want: "refused: an SQLite database, but no GeoPackage"},
		{name: "SpatiaLite", file: sqliteFile(t, "CREATE TABLE geometry_columns (a)"), want: "refused: SpatiaLite"},
		{name: "MBTiles", file: sqliteFile(t, "CREATE TABLE tiles (a); CREATE TABLE metadata (a)"), want: "refused: MBTiles"},
		{name: "cut off", file: plain[:len(plain)-512], want: "refused: is cut off"},
		{name: "damaged", file: plain[:len(plain)-512] + strings.Repeat("x", 512), want: "refused: is damaged"},

		{name: "endless view", file: with("CREATE VIEW t AS " + gpkgEndless + "SELECT i AS geom FROM n"), want: `refused: "t" is a view`},
		{
			name: "endless catalogue",
			file: sqliteFile(t, "CREATE VIEW gpkg_contents AS "+gpkgEndless+"SELECT i AS table_name FROM n"),
			want: `refused: "gpkg_contents" is a view`,
		},
		{name: "virtual table", file: with("CREATE VIRTUAL TABLE t USING fts5(geom)"), want: "refused: is a virtual table"},
		{
			name: "view listed as a table",
			file: with(`CREATE VIEW t AS SELECT 1 AS geom; PRAGMA writable_schema = ON;
				UPDATE sqlite_master SET type = 'table', rootpage = 2 WHERE name = 't'`),
			want: "refused: malformed database schema",
		},
		{
			name: "generated columns",
			file: with(`CREATE TABLE t (fid INTEGER PRIMARY KEY, geom, twice AS (2 * fid) STORED);
				INSERT INTO t VALUES (7, ` + gpkgPoint + `); ALTER TABLE t ADD COLUMN huge AS (zeroblob(900000000))`),
			want: `7 POINT (1 2) {"twice":14}` + "\n! unread-field 1",
		},
		{name: "generated geometry", file: with("CREATE TABLE t (a, geom AS (a))"), want: "refused: does not store its geometry"},
		{
			name: "triggers and statistics",
			file: with(gpkgOnePoint + "CREATE TRIGGER t AFTER INSERT ON t BEGIN SELECT ST_MinX(1); END; ANALYZE"),
			want: gpkgRead,
		},
		{
			name: "table past the limit",
			file: with(gpkgTable + gpkgEndless + "INSERT INTO t (fid) SELECT i FROM n LIMIT 1000;" +
				"ALTER TABLE t ADD COLUMN filler DEFAULT '" + strings.Repeat("x", 2000) + "'"),
			options: Options{MaxBytes: 1 << 20}, want: "refused: raise max-unzipped",
		},
	}
}

func TestGeoPackage(t *testing.T) { checkSamples(t, geoPackageSamples(t)) }

func FuzzGeoPackage(f *testing.F) { fuzzFrom(f, geoPackageSamples(f)) }

func TestGeoPackageStopsWithItsContext(t *testing.T) {
	file := sqliteFile(t, gpkgCatalogue+gpkgTable+gpkgEndless+"INSERT INTO t SELECT i, "+gpkgPoint+" FROM n LIMIT 20000")
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	r := NewReader(strings.NewReader(file), Options{Context: ctx})
	r.start()
	cancel()
	if _, err := r.stream.Next(); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	r.Close()
}

func TestGeoPackageFromGDALReadsAsItsSource(t *testing.T) {
	var source bytes.Buffer
	for i := 1; i <= 3000; i++ {
		x := 7 + float64(i)/4096
		fmt.Fprintf(&source, `{"type":"Feature","id":%d,"properties":{"name":"Zürich %d","ok":%t,"share":%d.5,`+
			`"day":"2020-01-31","tags":{"a":[1,"b"]}},"geometry":{"type":"LineString","coordinates":[[%v,47,1],[8,46,%[1]d]]}}`+"\n",
			3*i, i, i%2 == 0, i, x)
	}
	dir := t.TempDir()
	from := filepath.Join(dir, "a.geojsons")
	if err := os.WriteFile(from, source.Bytes(), 0o600); err != nil {
		t.Fatal(err)
	}
	to := filepath.Join(dir, "a.gpkg")
	ogr2ogr(t, "-preserve_fid", to, from)
	want, wantErr := drain(Open(from, Options{}))
	got, err := drain(Open(to, Options{}))
	if got != want || err != nil || wantErr != nil {
		t.Errorf("got\n%.400s\n%v\nwant\n%.400s\n%v", got, err, want, wantErr)
	}
}

func TestGDALsPlaceholderTableIsNoLayer(t *testing.T) {
	file := sqliteFile(t, gpkgCatalogue+`CREATE TABLE ogr_empty_table (fid INTEGER PRIMARY KEY, geom);
		UPDATE gpkg_contents SET table_name = 'ogr_empty_table';
		UPDATE gpkg_geometry_columns SET table_name = 'ogr_empty_table';
		CREATE TABLE notes (fid INTEGER PRIMARY KEY, a);
		INSERT INTO notes VALUES (1, 'b');
		INSERT INTO gpkg_contents VALUES ('notes', 'attributes');`)
	checkSamples(t, []sample{{name: "attributes alone", file: file, want: `1  {"a":"b"}` + "\n! no-geometry 1"}})
}
