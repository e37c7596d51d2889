package main

import (
	"context"
	"fmt"
	"net"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"syscall"

	"github.com/jackc/pgx/v5"

	"plat/bench/versus/internal/client"
	"plat/bench/versus/internal/must"
)

// postgis is a private PostgreSQL cluster on loopback.
type postgis struct {
	ctx           context.Context
	programs, dir string
	address       string
	// owner is set when the benchmark runs as root, which PostgreSQL refuses to.
	owner *syscall.Credential
}

const settings = `
listen_addresses = '127.0.0.1'
port = %d
unix_socket_directories = ''
shared_buffers = 4GB
effective_cache_size = 12GB
work_mem = 256MB
maintenance_work_mem = 1GB
max_wal_size = 8GB
random_page_cost = 1.1
jit = off
max_parallel_workers_per_gather = %d
`

func freePort() int {
	listener := must.Get(net.Listen("tcp", "127.0.0.1:0"))
	defer func() { _ = listener.Close() }()
	return listener.Addr().(*net.TCPAddr).Port
}

func postgresAt(port int) string {
	return fmt.Sprintf("host=127.0.0.1 port=%d user=postgres dbname=postgres sslmode=disable", port)
}

func newPostGIS(ctx context.Context, scratch string) *postgis {
	found, _ := filepath.Glob("/usr/lib/postgresql/*/bin/initdb")
	if len(found) == 0 {
		panic("PostGIS is not installed; on Debian: apt-get install postgresql-15-postgis-3 gdal-bin xz-utils")
	}
	port := freePort()
	p := &postgis{
		ctx:      ctx,
		programs: filepath.Dir(found[len(found)-1]),
		dir:      scratch + "/postgis",
		address:  postgresAt(port),
	}
	must.Succeed(os.Mkdir(p.dir, 0o700))
	if os.Geteuid() == 0 {
		owner := must.Get(user.Lookup("postgres"))
		uid, gid := must.Get(strconv.Atoi(owner.Uid)), must.Get(strconv.Atoi(owner.Gid))
		p.owner = &syscall.Credential{Uid: uint32(uid), Gid: uint32(gid)}
		must.Succeed(os.Chown(p.dir, uid, gid))
	}
	must.Succeed(p.tool("initdb", "--username=postgres", "--auth=trust", "--encoding=UTF8", "--locale=C", "--no-sync"))
	must.Succeed(os.WriteFile(p.dir+"/postgresql.auto.conf", fmt.Appendf(nil, settings, port, runtime.NumCPU()), 0o600))
	p.start()
	return p
}

func (p *postgis) tool(name string, args ...string) error {
	cmd := exec.Command(filepath.Join(p.programs, name), append([]string{"-D", p.dir}, args...)...)
	cmd.Dir = p.dir
	cmd.SysProcAttr = &syscall.SysProcAttr{Credential: p.owner}
	if out, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("%s: %w: %s", name, err, out)
	}
	return nil
}

func (p *postgis) start() { must.Succeed(p.tool("pg_ctl", "start", "--log", p.dir+"/log")) }
func (p *postgis) stop()  { _ = p.tool("pg_ctl", "stop") }

func (p *postgis) remove() {
	p.stop()
	_ = os.RemoveAll(p.dir)
}

func (p *postgis) connect() *pgx.Conn { return must.Get(pgx.Connect(p.ctx, p.address)) }

// exec runs statements one by one, since some cannot share a transaction.
func (p *postgis) exec(statements ...string) {
	conn := p.connect()
	defer func() { _ = conn.Close(p.ctx) }()
	for _, statement := range statements {
		must.Get(conn.Exec(p.ctx, statement))
	}
}

func (p *postgis) scan(query string, into ...any) {
	conn := p.connect()
	defer func() { _ = conn.Close(p.ctx) }()
	must.Succeed(conn.QueryRow(p.ctx, query).Scan(into...))
}

// load imports a file as a new table with a GiST index.
func (p *postgis) load(table, path string) {
	if strings.HasSuffix(path, ".zip") {
		path = "/vsizip/" + path
	}
	cmd := exec.CommandContext(p.ctx, "ogr2ogr",
		"--config", "PG_USE_COPY", "YES", "--config", "OGR_GEOJSON_MAX_OBJ_SIZE", "0",
		"-gt", "unlimited", "-f", "PostgreSQL", "PG:"+p.address, path,
		"-nln", table, "-nlt", "GEOMETRY", "-t_srs", "EPSG:4326",
		"-lco", "GEOMETRY_NAME=geom", "-lco", "FID=fid", "-lco", "PRECISION=NO")
	if out, err := cmd.CombinedOutput(); err != nil {
		panic(fmt.Sprintf("ogr2ogr: %v: %s", err, out))
	}
}

func (p *postgis) empty() { p.exec("DROP TABLE IF EXISTS areas") }

func (p *postgis) diskBytes() (total int64) {
	p.exec("CHECKPOINT")
	p.scan("SELECT pg_total_relation_size('areas')", &total)
	return total
}

// tune uses the index that load made.
func (p *postgis) tune(table string) { p.cluster(table, table+"_geom_geom_idx") }

// cluster puts a table in the order of its GiST index, and gathers statistics.
func (p *postgis) cluster(table, index string) {
	p.exec("CLUSTER "+table+" USING "+index, "VACUUM ANALYZE "+table, "CHECKPOINT")
}

// attributes lists a table's columns but for its geometry.
func (p *postgis) attributes(table string) (list string) {
	p.scan(`SELECT string_agg(quote_ident(attname), ', ') FROM pg_attribute
		WHERE attrelid = '`+table+`'::regclass AND attnum > 0 AND attname <> 'geom'`, &list)
	return list
}

// sessions returns connections that run a statement, which pgx prepares once, with the arguments of the nth request.
func (p *postgis) sessions(query string, arguments func(n int) []any, setup ...string) client.Connector {
	return func() client.Session {
		config := must.Get(pgx.ParseConfig(p.address))
		config.DialFunc = client.Dial
		conn := must.Get(pgx.ConnectConfig(p.ctx, config))
		for _, statement := range setup {
			must.Get(conn.Exec(p.ctx, statement))
		}
		return client.Session{Close: func() { _ = conn.Close(p.ctx) }, Do: func(n int) error {
			// A context that can end costs pgx time.
			rows, _ := conn.Query(context.Background(), query, arguments(n)...)
			rows.Close() // It reads the rows, and decodes none.
			return rows.Err()
		}}
	}
}
