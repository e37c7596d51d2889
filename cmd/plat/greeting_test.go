package main

import (
	"bufio"
	"os"
	"os/exec"
	"strings"
	"testing"

	"plat/internal/geometry/geotest"
)

func TestTheGreetingsCommandsWorkWithTokens(t *testing.T) {
	geotest.Tool(t, "curl")
	shell := geotest.Tool(t, "sh")
	inScratchFolder(t)
	check(t, os.Rename("roads.geojson", "my.geojson"))
	check(t, os.WriteFile("writer's token", []byte("w\n"), 0o600))
	t.Setenv("PLAT_READ_TOKEN", "r")
	server := exec.CommandContext(t.Context(), binary, serveArgs("d", "--token-file", "writer's token", "my.geojson")...)
	out, err := server.StdoutPipe()
	check(t, err)
	check(t, server.Start())
	t.Cleanup(func() { _ = server.Wait() })
	for lines := bufio.NewScanner(out); lines.Scan(); {
		line := lines.Text()
		if !strings.HasPrefix(line, "  curl ") {
			continue
		}
		answer, err := exec.CommandContext(t.Context(), shell, "-c", line+" -sS --fail --noproxy '*'").CombinedOutput()
		if err != nil {
			t.Errorf("%s: %v: %s", line, err, answer)
		}
		if strings.Contains(line, " -T ") {
			return
		}
	}
	t.Error("the greeting has no upload")
}
