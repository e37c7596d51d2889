package main

import (
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestBackupAndRestoreThroughAServerWithAToken(t *testing.T) {
	scratch := t.TempDir()
	path := func(name string) string { return filepath.Join(scratch, name) }
	check(t, os.WriteFile(path("token"), []byte("a-secret\r\n"), 0o600))
	p := start(t, path("live"), "--token-file", path("token"), "../../examples/countries.geojson")

	mustFail(t, "token", "backup", "--server", p.url, "-o", path("backup"))
	t.Setenv("PLAT_TOKEN", "a-secret")
	mustRun(t, "import", "--server", p.url, "../../examples/rivers.geojson")
	mustRun(t, "backup", "--server", p.url, "-o", path("backup"))
	mustFail(t, "--server", "backup", "--data", path("live"), "-o", path("other"))
	mustFail(t, "in use", "restore", path("backup"), "--data", path("live"), "--replace")

	whole, err := os.ReadFile(path("backup"))
	check(t, err)
	check(t, os.WriteFile(path("cut"), whole[:len(whole)/2], 0o600))
	mustFail(t, "cut off", "restore", path("cut"), "--data", path("copy"))
	mustRun(t, "restore", path("backup"), "--data", path("copy"))
	mustFail(t, "--replace", "restore", path("backup"), "--data", path("copy"))
	for _, name := range []string{"countries", "rivers"} {
		copied := mustRun(t, "export", name, "-o", "-", "--data", path("copy"))
		live := mustRun(t, "export", name, "-o", "-", "--server", p.url)
		if copied != live {
			t.Errorf("%s differs in the copy", name)
		}
	}
	p.kill()
	if strings.Contains(p.log.String(), "a-secret") {
		t.Errorf("the log has the token: %s", &p.log)
	}
}

// TestReleasedFormatsOpen holds the promise that stored data stays readable. Never change its fixtures; add others.
func TestReleasedFormatsOpen(t *testing.T) {
	formats, _ := filepath.Glob("testdata/format*")
	if len(formats) == 0 {
		t.Fatal("there are no fixtures")
	}
	for _, fixture := range formats {
		copied, restored := t.TempDir(), t.TempDir()
		check(t, os.CopyFS(copied, os.DirFS(filepath.Join(fixture, "data"))))
		mustRun(t, "restore", filepath.Join(fixture, "backup"), "--data", restored)
		expected, _ := filepath.Glob(filepath.Join(fixture, "*.ndjson"))
		for _, dir := range []string{copied, restored} {
			p := start(t, dir)
			if report := mustRun(t, "check", "--server", p.url); strings.Count(report, ": ok") != len(expected) {
				t.Errorf("%s: %s", fixture, report)
			}
			for _, path := range expected {
				want, err := os.ReadFile(path)
				check(t, err)
				collection := "/collections/" + strings.TrimSuffix(filepath.Base(path), ".ndjson")
				if got := p.must("GET", collection+"/export?f=ndjson", nil); string(got) != string(want) {
					t.Errorf("%s differs: %.300s", path, got)
				}
				p.must("POST", collection+"/items", polygons(9000, 1, 0))
			}
			got := string(p.must("GET", "/collections/kinds", nil))
			if !strings.Contains(got, "Every kind") || !strings.Contains(got, "rstar") {
				t.Errorf("%s lost its settings: %s", fixture, got)
			}
		}
	}
}

// Following a 301 would turn the DELETE into a GET, which succeeds.
func TestARedirectedWriteIsNotTakenForDone(t *testing.T) {
	proxy := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if !strings.HasPrefix(r.URL.Path, "/moved/") {
			http.Redirect(w, r, "/moved"+r.URL.Path, http.StatusMovedPermanently)
			return
		}
		_, _ = w.Write([]byte("{}"))
	}))
	defer proxy.Close()
	mustFail(t, "/moved/", "drop", "c", "--server", proxy.URL)
	mustFail(t, "/moved/", "import", rivers, "--server", proxy.URL)
	mustRun(t, "list", "--server", proxy.URL)
}
