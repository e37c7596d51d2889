package main

import (
	"os"
	"os/exec"
	"testing"

	"plat/internal/geometry/geotest"
)

// TestInABrowser runs the tests in api/web/test. Those in its folder flows take longer, and are `make test-page`.
func TestInABrowser(t *testing.T) {
	geotest.Tool(t, "chromium")
	if _, err := os.Stat("../../api/web/node_modules"); err != nil {
		geotest.Missing(t, "the npm packages that `make page` installs")
	}
	cmd := exec.CommandContext(t.Context(), geotest.Tool(t, "npm"), "test")
	cmd.Dir = "../../api/web"
	cmd.Env = append(os.Environ(), "PLAT="+binary)
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Errorf("%v\n%s", err, out)
	}
}
