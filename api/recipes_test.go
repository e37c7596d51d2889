package api

import (
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"plat/internal/geometry/geotest"
)

func TestRecipes(t *testing.T) {
	geotest.Tool(t, "curl")
	page, err := os.ReadFile(geotest.Root("docs", "recipes.md"))
	check(t, err)
	s := exampleSite(t)
	for _, name := range []string{"parcels", "storms"} {
		text, err := os.ReadFile(geotest.Root("examples", name+".geojson"))
		check(t, err)
		s.load(name, string(text))
	}
	recipes := regexp.MustCompile(`(?m)^curl (.*\n(?:  .*\n)*)((?:# .*\n)*)`).FindAllStringSubmatch(string(page), -1)
	if len(recipes) < 21 {
		t.Errorf("only %d recipes were found", len(recipes))
	}
	for _, recipe := range recipes {
		command := "curl -sS --noproxy '*' " + strings.ReplaceAll(recipe[1], "localhost:8080", s.url)
		out, err := exec.CommandContext(t.Context(), "sh", "-c", command).CombinedOutput()
		check(t, err)
		for line := range strings.SplitSeq(strings.TrimSpace(recipe[2]), "\n") {
			if want := strings.TrimPrefix(line, "# "); want == "" || !strings.Contains(string(out), want) {
				t.Errorf("%s does not give %s: %.300s", command, want, out)
			}
		}
	}
}
