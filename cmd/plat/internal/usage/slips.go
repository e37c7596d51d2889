package usage

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"plat/cmd/plat/internal/spelling"
	"plat/cmd/plat/internal/terminal"
)

// usualCommands and usualFlags map the words of other programs to Plat's.
var (
	usualCommands = map[string]string{
		"ls": "list", "collections": "list", "rm": "drop", "delete": "drop", "remove": "drop",
		"load": "import", "upload": "import", "add": "import", "dump": "export", "download": "export",
		"start": "serve", "run": "serve", "status": "health", "verify": "check",
	}
	usualFlags = map[string]string{
		"port": "listen", "p": "listen", "host": "listen", "bind": "listen", "address": "listen", "addr": "listen",
		"url": "server", "dir": "data", "folder": "data", "db": "data", "d": "data", "name": "collection",
		"srs": "source-crs", "epsg": "source-crs", "table": "layer", "force": "replace", "verbose": "log-level",
	}
)

func unknownCommand(parent *cobra.Command, word string) error {
	names := commandNames(parent)
	path := parent.CommandPath()
	if guess := spelling.Meant(word, names, usualCommands); guess != "" {
		return fmt.Errorf("there is no command %q. Did you mean `%s %s`?", word, path, guess)
	}
	if _, err := os.Stat(word); err == nil {
		verb := "serve"
		if parent.HasParent() {
			verb = names[0]
		}
		return fmt.Errorf("there is no command %q. Did you mean `%s %s %s`?", word, path, verb, terminal.Shown(word))
	}
	return fmt.Errorf("there is no command %q; `%s --help` lists them", word, path)
}

// ExplainFlagError rewords an error of the flag parser.
func ExplainFlagError(cmd *cobra.Command, err error) error {
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok {
		return unknownFlag(cmd, unknown)
	}
	if invalid, ok := errors.AsType[*pflag.InvalidValueError](err); ok {
		flag := invalid.GetFlag()
		return badValue("--"+flag.Name, invalid.GetValue(), flag)
	}
	if bare, ok := errors.AsType[*pflag.ValueRequiredError](err); ok {
		_, usage := pflag.UnquoteUsage(bare.GetFlag())
		return fmt.Errorf("--%s needs a value: %s", bare.GetFlag().Name, usage)
	}
	return fmt.Errorf("%w; `%s --help` lists the flags", err, cmd.CommandPath())
}

func unknownFlag(cmd *cobra.Command, unknown *pflag.NotExistError) error {
	name := unknown.GetSpecifiedName()
	typed := "--" + name
	if letters := unknown.GetSpecifiedShortnames(); letters != "" {
		name, _, _ = strings.Cut(letters, "=")
		typed = "-" + name
	}
	var names []string
	cmd.Flags().VisitAll(func(flag *pflag.Flag) { names = append(names, flag.Name) })
	cause := fmt.Sprintf("there is no flag %q here", typed)
	if cmd.Name() == "export" && (name == "f" || name == "format") {
		return fmt.Errorf("%s; the file's extension tells the format, as in: %s", cause, FirstExample(cmd))
	}
	if cmd.Name() == "restore" && name == "server" {
		return fmt.Errorf("%s; a restore makes a folder, which a server can then be started on, as in: %s",
			cause, FirstExample(cmd))
	}
	if guess := spelling.Meant(name, names, usualFlags); guess != "" {
		return fmt.Errorf("%s. Did you mean --%s?", cause, guess)
	}
	return fmt.Errorf("%s; `%s --help` lists the flags", cause, cmd.CommandPath())
}

// ValueKinds says what each type of flag takes.
var ValueKinds = map[string]string{
	"bool":        "true or false",
	"int":         "a whole number",
	"float64":     "a number, such as 0.5",
	"duration":    "a time with its unit, such as 30s or 5m",
	"size":        "a size such as 512MB or 2GB",
	"stringSlice": "a list with commas, and no stray quote",
}

// badValue is the error for a value that a flag refused. The source is the flag or its variable.
func badValue(source, value string, flag *pflag.Flag) error {
	return fmt.Errorf("%s is %q; it must be %s", source, value, ValueKinds[flag.Value.Type()])
}
