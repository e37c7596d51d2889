package main

import (
	"errors"
	"fmt"
	"os"

	"plat/bench/versus/internal/must"
)

// newStandby starts a copy that streams this server's log.
func (p *postgis) newStandby() *postgis {
	port := freePort()
	standby := *p
	standby.dir = p.dir + "-standby"
	standby.address = postgresAt(port)
	must.Succeed(os.Mkdir(standby.dir, 0o700))
	if p.owner != nil {
		must.Succeed(os.Chown(standby.dir, int(p.owner.Uid), int(p.owner.Gid)))
	}
	must.Succeed(standby.tool("pg_basebackup", "--dbname", p.address, "--write-recovery-conf", "--checkpoint=fast"))
	file := must.Get(os.OpenFile(standby.dir+"/postgresql.auto.conf", os.O_WRONLY|os.O_APPEND, 0))
	_, err := fmt.Fprintln(file, "port =", port)
	must.Succeed(errors.Join(err, file.Close()))
	standby.start()
	return &standby
}

// waitForStandby has each later commit wait until the standby has synced it.
func (p *postgis) waitForStandby() {
	p.exec(
		"ALTER SYSTEM SET synchronous_commit = on",
		"ALTER SYSTEM SET synchronous_standby_names = '*'",
		"SELECT pg_reload_conf()")
	eventually(p.ctx, p.checkStandby)
}

// checkStandby panics unless one standby is synchronous.
func (p *postgis) checkStandby() {
	var count int
	p.scan("SELECT count(*) FROM pg_stat_replication WHERE state = 'streaming' AND sync_state = 'sync'", &count)
	if count != 1 {
		panic(fmt.Sprintf("PostgreSQL has %d synchronous standbys", count))
	}
}
