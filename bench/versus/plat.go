package main

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"io/fs"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"time"

	"plat/bench/versus/internal/must"
)

// plat is a server with its default flags, but for any in flags.
type plat struct {
	ctx                  context.Context
	binary, dir, address string
	flags                []string
	process              *exec.Cmd
}

// newPlat starts a program on an empty folder.
func (c *contest) newPlat(binary string, flags ...string) *plat {
	p := c.unstarted(binary, flags...)
	p.start()
	return p
}

func (c *contest) unstarted(binary string, flags ...string) *plat {
	dir := must.Get(os.MkdirTemp(c.scratch, "plat-"))
	return &plat{ctx: c.ctx, binary: binary, dir: dir, flags: flags, address: freeAddress()}
}

func freeAddress() string { return fmt.Sprint("127.0.0.1:", freePort()) }

// start returns once the server has answered.
func (p *plat) start() {
	p.launch()
	p.get("/readyz")
}

// launch returns once the server listens. A node is not yet ready then.
func (p *plat) launch() {
	p.process = exec.Command(p.binary, "serve", "--data", p.dir, "--listen", p.address)
	p.process.Args = append(p.process.Args, p.flags...)
	must.Succeed(p.process.Start())
	awaitListener(p.address)
}

func awaitListener(address string) {
	deadline := time.Now().Add(time.Minute)
	for {
		conn, err := net.Dial("tcp", address)
		if err == nil {
			_ = conn.Close()
			return
		}
		if time.Now().After(deadline) {
			panic(err)
		}
		time.Sleep(time.Millisecond)
	}
}

func (p *plat) stop() {
	if p.process == nil || p.process.Process == nil {
		return // It failed to start.
	}
	_ = p.process.Process.Signal(syscall.SIGTERM)
	_ = p.process.Wait()
}

func (p *plat) remove() {
	p.stop()
	_ = os.RemoveAll(p.dir)
}

func (p *plat) restart() {
	p.stop()
	p.start()
}

// empty restarts the server with no data.
func (p *plat) empty() {
	p.stop()
	must.Succeed(os.RemoveAll(p.dir))
	p.start()
}

// call is for what is not timed, or is long enough for the client not to matter.
func (p *plat) call(method, path string, body io.Reader) []byte {
	answer, _ := p.exchange(method, path, body)
	return answer
}

func (p *plat) exchange(method, path string, body io.Reader) ([]byte, http.Header) {
	request := must.Get(http.NewRequestWithContext(p.ctx, method, "http://"+p.address+path, body))
	request.Close = true
	response, err := http.DefaultClient.Do(request)
	must.Succeed(err)
	defer func() { _ = response.Body.Close() }()
	answer := must.Get(io.ReadAll(response.Body))
	if response.StatusCode/100 != 2 {
		panic(fmt.Sprintf("%s %s: %s", method, path, answer))
	}
	return answer, response.Header
}

func (p *plat) get(path string) []byte { return p.call(http.MethodGet, path, nil) }

func (p *plat) export(collection string) []byte {
	return p.get("/collections/" + collection + "/export?f=ndjson")
}

func (p *plat) drop(collection string) { p.call(http.MethodDelete, "/collections/"+collection, nil) }

func (p *plat) load(collection, path string) {
	file := must.Get(os.Open(path))
	defer func() { _ = file.Close() }()
	p.call(http.MethodPut, "/collections/"+collection+"/items", file)
}

// tune does nothing: an import leaves Plat ready.
func (p *plat) tune(string) {}

// diskBytes stops the server meanwhile, since a running one has buffers in flight.
func (p *plat) diskBytes() (total int64) {
	p.stop()
	defer p.start()
	must.Succeed(filepath.WalkDir(p.dir, func(path string, _ fs.DirEntry, _ error) error {
		if info, err := os.Stat(path); err == nil {
			total += info.Sys().(*syscall.Stat_t).Blocks * 512
		}
		return nil
	}))
	return total
}

func (p *plat) anonymousMemory() int64 {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", p.process.Process.Pid))
	_, line, _ := bytes.Cut(status, []byte("RssAnon:"))
	var kilobytes int64
	_, _ = fmt.Sscan(string(line), &kilobytes)
	return kilobytes << 10
}

// peakMemory returns the most anonymous memory that the server has during the work.
func (p *plat) peakMemory(work func()) int64 {
	done := make(chan struct{})
	peak := make(chan int64, 1)
	go func() {
		var most int64
		for {
			most = max(most, p.anonymousMemory())
			select {
			case <-done:
				peak <- most
				return
			case <-time.After(20 * time.Millisecond):
			}
		}
	}()
	func() {
		defer close(done)
		work()
	}()
	return <-peak
}
