package main

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"io/fs"
	"math"
	"math/rand/v2"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// run returns what a command printed, and whether it succeeded.
func run(t *testing.T, args ...string) (string, bool) {
	out, err := exec.CommandContext(t.Context(), binary, args...).CombinedOutput()
	return string(out), err == nil
}

func mustRun(t *testing.T, args ...string) string {
	t.Helper()
	out, ok := run(t, args...)
	if !ok {
		t.Fatalf("plat %s: %s", args, out)
	}
	return out
}

func mustFail(t *testing.T, cause string, args ...string) {
	t.Helper()
	if out, ok := run(t, args...); ok || !strings.Contains(out, cause) {
		t.Errorf("plat %s should fail with %q, and printed: %s", args, cause, out)
	}
}

// process is a running server.
type process struct {
	*exec.Cmd
	t   *testing.T
	url string
	// printed is what came on standard output before the URL.
	printed string
	// log may be read once the process has been waited for.
	log bytes.Buffer
}

func serveArgs(dir string, flags ...string) []string {
	return append([]string{"serve", "--data", dir, "--listen", "127.0.0.1:0"}, flags...)
}

func start(t *testing.T, dir string, flags ...string) *process {
	t.Helper()
	return launch(t, exec.CommandContext(t.Context(), binary, serveArgs(dir, flags...)...))
}

// launch runs a server, and returns once it serves.
func launch(t *testing.T, cmd *exec.Cmd) *process {
	t.Helper()
	p, err := tryLaunch(t, cmd)
	check(t, err)
	return p
}

func tryLaunch(t *testing.T, cmd *exec.Cmd) (*process, error) {
	p := &process{t: t, Cmd: cmd}
	p.Stderr = &p.log
	out, err := p.StdoutPipe()
	if err != nil {
		return nil, err
	}
	if err := p.Start(); err != nil {
		return nil, err
	}
	t.Cleanup(p.kill)
	for lines := bufio.NewScanner(out); lines.Scan(); {
		if url, found := strings.CutPrefix(lines.Text(), "Plat is serving "); found {
			p.url = url
			return p, nil
		}
		p.printed += lines.Text() + "\n"
	}
	err = p.Wait()
	return nil, fmt.Errorf("the server ended (%w): %s", err, &p.log)
}

func (p *process) kill() {
	_ = p.Process.Kill()
	_ = p.Wait()
}

// call returns status 0 if the answer did not arrive whole.
func (p *process) call(method, path string, body []byte) (status int, answer []byte) {
	request, _ := http.NewRequestWithContext(p.t.Context(), method, p.url+path, bytes.NewReader(body))
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return 0, []byte(err.Error())
	}
	defer func() { _ = response.Body.Close() }()
	answer, err = io.ReadAll(response.Body)
	if err != nil {
		return 0, []byte(err.Error())
	}
	return response.StatusCode, answer
}

func (p *process) must(method, path string, body []byte) []byte {
	p.t.Helper()
	status, answer := p.call(method, path, body)
	if status/100 != 2 {
		p.t.Fatalf("%s %s: %d %.300s", method, path, status, answer)
	}
	return answer
}

// tags returns each feature's property "tag", by id.
func (p *process) tags(collection string) map[int]int {
	tags := map[int]int{}
	for line := range bytes.Lines(p.must("GET", "/collections/"+collection+"/export?f=ndjson", nil)) {
		var f struct {
			ID         int
			Properties struct{ Tag int }
		}
		check(p.t, json.Unmarshal(line, &f))
		tags[f.ID] = f.Properties.Tag
	}
	return tags
}

// polygons returns n features with ids from first on. Their digits are random, so each takes about 500 bytes on disk.
func polygons(first, n, tag int) (text []byte) {
	rng := rand.New(rand.NewPCG(uint64(first), uint64(tag)))
	for id := first; id < first+n; id++ {
		x, y := rng.Float64()*10, rng.Float64()*10
		text = fmt.Appendf(text, `{"type":"Feature","id":%d,"properties":{"tag":%d},`, id, tag)
		text = fmt.Appendf(text, `"geometry":{"type":"Polygon","coordinates":[[[%v,%v]`, x+0.01, y)
		for i := 1.0; i < 32; i++ {
			angle := i * math.Pi / 16
			text = fmt.Appendf(text, ",[%v,%v]", x+0.01*math.Cos(angle)+rng.Float64()/1e4, y+0.01*math.Sin(angle))
		}
		text = fmt.Appendf(text, ",[%v,%v]]]}}\n", x+0.01, y)
	}
	return text
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !holds(); time.Sleep(100 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("never: %s", what)
		}
	}
}

// tables returns the files that hold the stored values, and their size in all.
func tables(dir string) (paths []string, bytes int64) {
	_ = filepath.WalkDir(dir, func(path string, _ fs.DirEntry, _ error) error {
		if info, err := os.Stat(path); err == nil && filepath.Ext(path) == ".sst" {
			paths = append(paths, path)
			bytes += info.Size()
		}
		return nil
	})
	return paths, bytes
}
