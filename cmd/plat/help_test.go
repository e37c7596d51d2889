package main

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"plat/cmd/plat/internal/client"
	"plat/cmd/plat/internal/usage"
)

// commandsUnder includes the command itself.
func commandsUnder(cmd *cobra.Command) []*cobra.Command {
	all := []*cobra.Command{cmd}
	for _, each := range cmd.Commands() {
		all = append(all, commandsUnder(each)...)
	}
	return all
}

func commandOf(t *testing.T, args ...string) *cobra.Command {
	t.Helper()
	cmd, _, err := newRoot().Find(args)
	check(t, err)
	return cmd
}

var (
	quotedText  = regexp.MustCompile(`"(?:[^"\\]|\\.)*"`)
	advisedFlag = regexp.MustCompile(`(?:^|[ (])--([a-z][a-z-]*)( \(a flag of plat serve\))?`)
)

// checkAdvice holds that each flag in a text is one of the command's, unless it is said to be the server's.
// What is in quotes is the user's own.
func checkAdvice(t *testing.T, cmd *cobra.Command, text string) {
	t.Helper()
	for _, match := range advisedFlag.FindAllStringSubmatch(quotedText.ReplaceAllString(text, ""), -1) {
		owner := cmd
		if match[2] != "" {
			owner = commandOf(t, "serve")
		}
		owner.InitDefaultHelpFlag()
		owner.InitDefaultVersionFlag()
		if owner.Flags().Lookup(match[1]) == nil {
			t.Errorf("%s has no --%s, but says: %s", owner.CommandPath(), match[1], text)
		}
	}
}

func TestHelpAdvisesOnlyTheCommandsOwnFlags(t *testing.T) {
	for _, cmd := range commandsUnder(newRoot())[1:] {
		words := strings.Fields(cmd.CommandPath())[1:]
		help := mustRun(t, append(words, "--help")...)
		checkAdvice(t, cmd, help)
		if topic := mustRun(t, append([]string{"help"}, words...)...); topic != help {
			t.Errorf("plat help %s prints: %s", words, topic)
		}
	}
	if help := mustRun(t); !strings.Contains(help, "plat serve ") {
		t.Errorf("plat alone prints: %s", help)
	}
}

func TestAShellCompletesHelpsTopics(t *testing.T) {
	if offered := mustRun(t, "__complete", "help", "index", ""); !strings.HasPrefix(offered, "compare\n") {
		t.Errorf("a shell is offered: %s", offered)
	}
}

func TestEveryExampleParses(t *testing.T) {
	for _, cmd := range commandsUnder(newRoot()) {
		if cmd.Example == "" && !cmd.HasSubCommands() {
			t.Errorf("%s has no example", cmd.CommandPath())
		}
		for line := range strings.Lines(cmd.Example) {
			found, rest, err := newRoot().Find(strings.Fields(line)[1:])
			check(t, err)
			check(t, found.ParseFlags(rest))
			check(t, found.ValidateArgs(found.Flags().Args()))
		}
	}
}

func TestHelpNamesEveryFormat(t *testing.T) {
	paths, _ := filepath.Glob("../../ingest/internal/*/format.go")
	name := regexp.MustCompile(`= chunk.Format\{\s+Name: +"(.+)"`)
	extension := regexp.MustCompile(`"(\.\w+)": chunk\.`)
	reading := []string{mustRun(t, "--help"), mustRun(t, "serve", "--help"), mustRun(t, "import", "--help")}
	found := 0
	for _, path := range paths {
		source, err := os.ReadFile(path)
		check(t, err)
		match := name.FindSubmatch(source)
		if match == nil {
			continue
		}
		found++
		helps := reading
		if strings.Contains(string(source), "&chunk.Export{") {
			helps = append(helps, mustRun(t, "export", "--help"))
		}
		for _, help := range helps {
			if !strings.Contains(help, string(match[1])) {
				t.Errorf("%s is missing from: %s", match[1], help)
			}
		}
		for _, match := range extension.FindAllSubmatch(source, -1) {
			if got := client.CollectionName("roads" + string(match[1]) + ".gz"); got != "roads" {
				t.Errorf("a file of %s is named %s", match[1], got)
			}
		}
	}
	if found < 11 {
		t.Errorf("only %d formats were found", found)
	}
}

func TestTheManualHasTheProgramsFlags(t *testing.T) {
	text, err := os.ReadFile("../../docs/commands.md")
	check(t, err)
	manual := string(text)
	flags := map[string]bool{}
	for _, cmd := range commandsUnder(newRoot()) {
		cmd.Flags().VisitAll(func(flag *pflag.Flag) {
			flags[flag.Name] = true
			if !strings.Contains(manual, "`--"+flag.Name+"`") {
				t.Errorf("the manual lacks --%s of %s", flag.Name, cmd.CommandPath())
			}
			if usage.ValueKinds[flag.Value.Type()] == "" && flag.Value.Type() != "string" {
				t.Errorf("no error says what --%s takes", flag.Name)
			}
		})
	}
	for _, match := range regexp.MustCompile("`--([a-z-]+)").FindAllStringSubmatch(manual, -1) {
		if !flags[match[1]] {
			t.Errorf("the manual has --%s, which no command takes", match[1])
		}
	}
	for extension := range exportFormats() {
		if !strings.Contains(manual, "`"+extension+"`") {
			t.Errorf("the manual lacks the export %s", extension)
		}
	}
}

// sentencesIn returns the strings of several words in the Go files under a folder, with their parts joined.
func sentencesIn(t *testing.T, dir string) (sentences []string) {
	check(t, filepath.WalkDir(dir, func(path string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(path) != ".go" || strings.HasSuffix(path, "_test.go") {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.SkipObjectResolution)
		check(t, err)
		ast.Inspect(file, func(node ast.Node) bool {
			text := constantText(node)
			if strings.Count(text, " ") >= 3 {
				sentences = append(sentences, text)
			}
			return text == ""
		})
		return nil
	}))
	return sentences
}

func constantText(node ast.Node) string {
	switch n := node.(type) {
	case *ast.BasicLit:
		text, _ := strconv.Unquote(n.Value) // A number gives none.
		return text
	case *ast.BinaryExpr:
		return constantText(n.X) + constantText(n.Y)
	}
	return ""
}

// The readers of files word their messages for HTTP, and the command line rewords them by pattern.
func TestEveryMessageOfTheReadersSpellsOptionsAsFlags(t *testing.T) {
	names := []string{"skip-invalid", "max-unzipped"}
	for _, option := range uploadOptions {
		names = append(names, option.name)
	}
	plainWords := strings.Join(names, "|")
	names = slices.DeleteFunc(names, func(name string) bool { return !strings.Contains(name, "-") })
	unspelt := regexp.MustCompile(`(^|[^-])\b(` + strings.Join(names, "|") + `)\b` +
		`|\b([Ss]et|option|parameter) (` + plainWords + `)\b|(` + plainWords + `)=|\bcurl\b`)
	sentences := append(sentencesIn(t, "../../ingest"), sentencesIn(t, "../../internal/geometry/crs")...)
	commands := []*cobra.Command{commandOf(t, "import"), commandOf(t, "serve")}
	for _, sentence := range sentences {
		reworded := client.AsFlags(sentence)
		if unspelt.MatchString(reworded) {
			t.Errorf("the command line would print: %s", reworded)
		}
		for _, cmd := range commands {
			checkAdvice(t, cmd, reworded)
		}
	}
	if len(sentences) < 100 {
		t.Errorf("only %d messages were found", len(sentences))
	}
}
