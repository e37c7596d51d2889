package main

import (
	"fmt"
	"net"
	"net/http"
	"os"
	"os/exec"
	"strings"
	"sync"
	"testing"
	"time"

	"plat/cmd/plat/internal/machine"
)

func TestIdleConnectionsLeaveStorageItsDescriptors(t *testing.T) {
	const limit, idlers, size = 160, 200, 8000
	dir := t.TempDir()
	script := fmt.Sprintf(`ulimit -n %d && exec "$0" "$@"`, limit)
	args := append([]string{"-c", script, binary}, serveArgs(dir, "--memory", "256MB")...)
	p := launch(t, exec.CommandContext(t.Context(), "sh", args...))

	var working sync.WaitGroup
	for _, name := range []string{"a", "b"} {
		working.Go(func() {
			for tag := range 3 {
				status, answer := p.call("PUT", "/collections/"+name+"/items", polygons(1, size, tag))
				http.DefaultClient.CloseIdleConnections() // The server may be closing them too.
				if status/100 != 2 {
					t.Errorf("import %d of %s: %d %s", tag, name, status, answer)
				}
			}
		})
	}
	for i := range idlers {
		conn, err := net.Dial("tcp", strings.TrimPrefix(p.url, "http://"))
		check(t, err)
		defer func() { _ = conn.Close() }()
		if i%2 == 0 {
			_, err = conn.Write([]byte("GET /healthz HTTP/1.1\r\nHost: localhost\r\n\r\n"))
			check(t, err)
		}
	}
	most := 0
	done := make(chan struct{})
	go func() {
		working.Wait()
		close(done)
	}()
	for running := true; running; {
		open, _ := os.ReadDir(fmt.Sprint("/proc/", p.Process.Pid, "/fd"))
		most = max(most, len(open))
		select {
		case <-done:
			running = false
		case <-time.After(10 * time.Millisecond):
		}
	}
	if most == 0 || most > limit-machine.SpareDescriptors/2 {
		t.Errorf("the server held %d of its %d descriptors", most, limit)
	}
	p.kill()
	log := p.log.String()
	if strings.Count(log, "limit on open files") != 1 || strings.Contains(log, "too many open files") {
		t.Errorf("the log should tell of the limit once, and never meet it: %s", log)
	}
	want := fmt.Sprintf("a: ok, %d features\nb: ok, %[1]d features\n", size)
	if report := mustRun(t, "check", "--data", dir); report != want {
		t.Error(report)
	}
}
