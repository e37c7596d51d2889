package usage

import (
	"fmt"
	"log/slog"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"plat/cmd/plat/internal/spelling"
)

// The variables that hold tokens. They stand for no flag.
const (
	TokenVariable        = "PLAT_TOKEN"
	ReadTokenVariable    = "PLAT_READ_TOKEN"
	ClusterTokenVariable = "PLAT_CLUSTER_TOKEN"
)

func variableOf(flag *pflag.Flag) string {
	return "PLAT_" + strings.ToUpper(strings.ReplaceAll(flag.Name, "-", "_"))
}

// inherited lists the flags that the command line left out and whose variables are set.
func inherited(flags *pflag.FlagSet) (list []*pflag.Flag) {
	flags.VisitAll(func(flag *pflag.Flag) {
		isSetting := flag.Name != "version" && flag.Name != "help"
		if isSetting && !flag.Changed && os.Getenv(variableOf(flag)) != "" {
			list = append(list, flag)
		}
	})
	return list
}

// ReadEnvironment fills in the flags that the command line left out. It leaves
// them unmarked, so that Changed still tells which the user typed.
func ReadEnvironment(flags *pflag.FlagSet) error {
	for _, flag := range inherited(flags) {
		value := os.Getenv(variableOf(flag))
		if err := flag.Value.Set(value); err != nil {
			return badValue(variableOf(flag), value, flag)
		}
	}
	return nil
}

// BlameEnvironment adds to an error's text the variables behind the flags and values that it names,
// since the user did not type those.
func BlameEnvironment(text string, flags *pflag.FlagSet) string {
	words := strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(" ,;:.?", r) })
	for _, flag := range inherited(flags) {
		variable := variableOf(flag)
		isNamed := slices.Contains(words, "--"+flag.Name) || strings.Contains(text, strconv.Quote(os.Getenv(variable)))
		if isNamed && !slices.Contains(words, variable) {
			text += fmt.Sprintf("\n%s is set, and stands for --%s", variable, flag.Name)
		}
	}
	return text
}

// WarnOfMisspeltVariables speaks up for those that are nearly Plat's. A misspelt PLAT_READ_TOKEN leaves reads open.
func WarnOfMisspeltVariables(root *cobra.Command, log *slog.Logger) {
	known := append(variablesUnder(root), TokenVariable, ReadTokenVariable, ClusterTokenVariable)
	for _, entry := range os.Environ() {
		name, _, _ := strings.Cut(entry, "=")
		if !strings.HasPrefix(name, "PLAT_") || slices.Contains(known, name) {
			continue
		}
		if guess := spelling.Misspelt(name, known); guess != "" {
			log.Warn("a variable is ignored; did you mean "+guess+"?", "variable", name)
		}
	}
}

func variablesUnder(cmd *cobra.Command) (names []string) {
	cmd.Flags().VisitAll(func(flag *pflag.Flag) { names = append(names, variableOf(flag)) })
	for _, each := range cmd.Commands() {
		names = append(names, variablesUnder(each)...)
	}
	return names
}
