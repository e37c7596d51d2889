package main

import (
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"plat/cmd/plat/internal/files"
)

// slip is a command line with a mistake, and a part of the error that it must get.
// The line may start with variables, and has ␣ for a space within a word.
type slip struct{ line, advice string }

// jargon is what comes of passing on an error of Go, of the flag parser or of the HTTP API.
var jargon = regexp.MustCompile(`strconv|arg\(s\)|\bstat |dial tcp|\.partial|invalid character|Bearer|/api\b` +
	`|[\x00-\x09\x0b-\x1f\x{9b}\x{202e}\x{fffd}]`)

func trySlips(t *testing.T, slips []slip) {
	t.Helper()
	for _, s := range slips {
		cmd := exec.CommandContext(t.Context(), binary)
		cmd.Env = os.Environ()
		for word := range strings.SplitSeq(s.line, " ") {
			if strings.HasPrefix(word, "PLAT_") {
				cmd.Env = append(cmd.Env, word)
			} else {
				cmd.Args = append(cmd.Args, strings.ReplaceAll(word, "␣", " "))
			}
		}
		out, _ := cmd.CombinedOutput() // The status is tested below.
		if cmd.ProcessState.ExitCode() != 1 || !strings.Contains(string(out), s.advice) || jargon.Match(out) {
			t.Errorf("plat %q should fail with %q, and printed: %s", s.line, s.advice, out)
		}
		checkAdvice(t, commandOf(t, cmd.Args[1:]...), string(out))
	}
}

// inScratchFolder moves the test to a folder with a few files, as a new user might have.
func inScratchFolder(t *testing.T) {
	t.Chdir(t.TempDir())
	const point = `{"type":"Feature","geometry":{"type":"Point","coordinates":[1,2]},"properties":{"a":1}}`
	files := map[string]string{
		"roads.geojson":     point,
		"two/roads.geojson": point,
		"two/towns.geojson": point,
		"large.geojson":     string(polygons(1, 9, 0)),
		"plain.csv":         "a,b\n1,2\n",
		"nothing.csv":       "",
		"metres.csv":        "x,y\n532100,180200\n",
		"bare/readme.md":    "",
	}
	for name, text := range files {
		check(t, os.MkdirAll(filepath.Dir(name), 0o700))
		check(t, os.WriteFile(name, []byte(text), 0o600))
	}
}

func TestSlipsOfTypingSayWhatToTypeAndMakeNoFolder(t *testing.T) {
	inScratchFolder(t)
	trySlips(t, []slip{
		{"imprt roads.geojson --collection c", "Did you mean `plat import`?"},
		{"lsit", "`plat list`"},
		{"rm roads", "`plat drop`"},
		{"help exprot", "`plat export`"},
		{"index compar roads.geojson", "`plat index compare`"},
		{"roads.geojson", "`plat serve roads.geojson`"},
		{"frobnicate", "`plat --help`"},
		{"import", "as in: plat import "},
		{"export", "as in: plat export "},
		{"export roads", "with -o"},
		{"export roads out.csv", `"out.csv" is one argument too many`},
		{"drop", "as in: plat drop "},
		{"repack", "as in: plat repack "},
		{"backup", "plat backup -o"},
		{"restore", "as in: plat restore "},
		{"restore saved --server http://127.0.0.1:1", "a restore makes a folder"},
		{"salvage", "as in: plat salvage "},
		{"index compare", "as in: plat index compare "},
		{"list roads", "takes no arguments"},
		{"health 8080", "--server http://"},

		{"import roads.geojson --colection c", "Did you mean --collection?"},
		{"import roads.geojson -layer c", "Did you mean --layer?"},
		{"import roads.geojson --crs 4326", "Did you mean --source-crs?"},
		{"import roads.geojson --layer", "--layer needs a value"},
		{"import roads.geojson --skip-invalid=yes", "true or false"},
		{"import roads.geojson --skip-invalid false", "=false"},
		{"import roads.geojson --memory lots", "such as 512MB"},
		{"import roads.geojson --memory 512", "--memory is 512B"},
		{"export roads -f csv", "extension tells the format"},
		{"serve --port 80", "Did you mean --listen?"},
		{"serve --server x", "`plat serve --help`"},
		{"serve --query-timeout 30", "such as 30s"},
		{"serve --max-joins many", "a whole number"},
		{"serve --token-file nosuch", "PLAT_TOKEN"},
		{"index compare roads.geojson --window wide", "a number"},
		{"PLAT_MAX_UPLOAD=big serve", `PLAT_MAX_UPLOAD is "big"; it must be a size`},
		{"PLAT_STALL_TIMEOUT=3 serve", `PLAT_STALL_TIMEOUT is "3"; it must be a time`},
		{"PLAT_LOG_LEVEL=loud serve", "PLAT_LOG_LEVEL is set"},
		{"PLAT_DTAA=x list", "did you mean PLAT_DATA?"},
		{"PLAT_READ_TOKN=x serve nosuch", "did you mean PLAT_READ_TOKEN?"},

		{"serve --listen 18104", "--listen 127.0.0.1:18104"},
		{"serve --listen http://localhost:18104/", "--listen localhost:18104,"},
		{"serve --listen localhost", "a host and a port"},
		{"serve --listen 127.0.0.1:99999", "up to 65535"},
		{"serve 18104", "--listen 127.0.0.1:18104"},
		{"list --server 18104", "--server http://127.0.0.1:18104"},
		{"list --server localhost:18104", "--server http://localhost:18104"},
		{"list --server http://localhost:18104/#map", "--server http://localhost:18104\n"},
		{"import roads.geojson --data http://localhost:18104", "in --server"},
		{"list --data a --server b", "not both"},

		{"import roads.geojson towns.csv", `there is no file or folder "towns.csv"`},
		{"import two/twons.geojson", "Did you mean two/towns.geojson?"},
		{"serve roads", "Did you mean roads.geojson?"},
		{"index compare nosuch", "there is no file"},
		{"import https://localhost/roads.zip", "download it first"},
		{"import -", "--collection NAME"},
		{"serve -", "name a file"},
		{"import roads.geojson two/roads.geojson", "add --append"},
		{"serve roads.geojson two/roads.geojson", "rename one"},
		{"import roads.geojson --data plain.csv", "plain.csv is a file"},
		{"restore nosuch", "there is no file"},
		{"restore two", "two is a folder"},
		{"export roads -o two", "two is a folder"},
		{"export roads -o no/a.csv", `no folder "no"`},
		{"export roads -o a.geojson.zip", "only a shapefile"},
		{"backup -o two", "two is a folder"},
		{"list", "no data folder"},

		{"a\x1b[2J\tb", `"a\x1b[2J\tb"`},
		{"list --data a\u202e\xff\nb", `"a\u202e\xff\nb"`},
		{"list ---\x1b", `\x1b`},
	})
	if files.IsFolder(defaultFolder) {
		t.Error("a slip made a data folder")
	}
}

func TestSlipsOverFilesSpellOptionsAsFlags(t *testing.T) {
	inScratchFolder(t)
	var slips []slip
	for _, command := range []string{"import ", "serve --listen 127.0.0.1:0 ", "index compare "} {
		slips = append(slips, []slip{
			{command + "two", "set --layer to one of roads, towns"},
			{command + "plain.csv", " --geometry-columns"},
			{command + "metres.csv", " --source-crs"},
			{command + "nothing.csv", "the file is empty\n"},
			{command + "roads.geojson --antimeridian both", `--antimeridian is "both"`},
			{command + "large.geojson --max-unzipped 1KB", "raise --max-unzipped\n"},
		}...)
	}
	trySlips(t, slips)
	trySlips(t, []slip{
		{"import bare", "name the file itself"},
		{"import roads.geojson --id-property set␣layer", `--id-property "set layer"`},
		{"PLAT_INDEX=btree import roads.geojson", "PLAT_INDEX is set"},
		{"drop roads", "`plat import FILE`"},
	})
	const warning = "use --source-crs EPSG:4326"
	if out := mustRun(t, "import", "roads.geojson", "--source-crs", "EPSG:27700"); !strings.Contains(out, warning) {
		t.Errorf("the warning is: %s", out)
	}
	trySlips(t, []slip{
		{"export roads.geojson -o a.csv", "Did you mean roads?"},
		{"export roads -o a.csv --max-zoom 3", "--max-zoom is for"},
		{"repack towns", "`plat list`"},
		{"salvage -o plain.csv", "-o must name a folder"},
	})
}

func TestSlipsOverAServer(t *testing.T) {
	inScratchFolder(t)
	check(t, os.WriteFile("token", []byte("secret"), 0o600))
	p := start(t, defaultFolder, "roads.geojson", "--token-file", "token", "--max-upload", "1KB")
	address := strings.TrimPrefix(p.url, "http://")
	locked := start(t, "locked", "--read-only")
	proxied := start(t, "proxied", "--trusted-proxies", "127.0.0.1")
	website := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		_, _ = io.WriteString(w, "<html>Welcome</html>")
	}))
	defer website.Close()
	mustRun(t, "backup", "saved", "--server", p.url, "--token-file", "token")
	trySlips(t, []slip{
		{"serve --listen 127.0.0.1:0", "name another folder with --data"},
		{"serve --data other --listen " + address, "already in use"},
		{"list", "--server http://"},
		{"restore saved --replace", "stop the server"},
		{"salvage -o new", "stop the server"},
		{"drop roads --server " + p.url, "needs a token"},
		{"PLAT_TOKEN=wrong drop roads --server " + p.url, "refused the token"},
		{"PLAT_TOKEN=secret import large.geojson --server " + p.url, "--max-upload (a flag of plat serve)"},
		{"drop roads --server " + locked.url, "--read-only (a flag of plat serve)"},
		{"check --server " + proxied.url, "give this command the same"},
		{"list --server " + p.url + "/collections", "with nothing after it"},
		{"export roads -o - --server " + p.url + "/x", "with nothing after it"},
		{"health --server " + p.url + "/x", "with nothing after it"},
		{"list --server https://" + address, "--server " + p.url},
		{"export roads -o a.csv --server " + website.URL, "a web page"},
		{"drop roads --server " + website.URL, "a web page"},
	})
	p.kill()
	trySlips(t, []slip{
		{"health --server " + p.url, "no server answers at " + p.url},
		{"list --server http://user:secret@" + address, "user:xxxxx@"},
	})
}

func TestAnUnreadableFileIsNamed(t *testing.T) {
	inScratchFolder(t)
	if err := os.Symlink("loop.csv", "loop.csv"); err != nil {
		t.Skip(err)
	}
	trySlips(t, []slip{{"import loop.csv", "loop.csv cannot be read"}})
	if os.Getuid() > 0 {
		check(t, os.Chmod("plain.csv", 0))
		trySlips(t, []slip{{"import plain.csv", "plain.csv cannot be read: permission denied"}})
	}
}

func TestAnOutputThatExistsIsReplacedAndStaysPrivate(t *testing.T) {
	inScratchFolder(t)
	mustRun(t, "import", "roads.geojson")
	first := mustRun(t, "export", "roads", "-o", "new.csv")
	second := mustRun(t, "export", "roads", "-o", "plain.csv")
	if strings.Contains(first, "in place") || !strings.Contains(second, "in place") {
		t.Errorf("the exports printed %q and %q", first, second)
	}
	info, err := os.Stat("plain.csv")
	check(t, err)
	if runtime.GOOS != "windows" && info.Mode().Perm() != 0o600 {
		t.Errorf("the mode is now %v", info.Mode())
	}
}

func TestAClosedPipeEndsAnExportQuietly(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("there is no SIGPIPE")
	}
	dir := t.TempDir()
	mustRun(t, "import", rivers, "--data", dir)
	reader, writer, err := os.Pipe()
	check(t, err)
	check(t, reader.Close())
	var complaints strings.Builder
	cmd := exec.CommandContext(t.Context(), binary, "export", "rivers", "-o", "-", "--data", dir)
	cmd.Stdout = writer
	cmd.Stderr = &complaints
	if err := cmd.Run(); err == nil || complaints.Len() > 0 {
		t.Errorf("the export ended with %v, and printed: %s", err, &complaints)
	}
	check(t, writer.Close())
	mustRun(t, "check", "--data", dir)
}
