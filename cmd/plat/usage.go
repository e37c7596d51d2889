package main

import (
	"errors"
	"fmt"
	"math"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

const unlimited = math.MaxInt

// takes checks the number of a command's arguments, which what describes.
func takes(least, most int, what string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		switch {
		case len(args) < least:
			return fmt.Errorf("name %s, as in: %s", what, firstExample(cmd))
		case len(args) > most:
			return fmt.Errorf("%q is one argument too many; %s takes %s, as in: %s",
				args[most], cmd.Name(), what, firstExample(cmd))
		}
		return nil
	}
}

var noArguments = takes(0, 0, "no arguments")

// examples lays out command lines for a help text. The first is also shown in errors.
func examples(lines ...string) string { return "  " + strings.Join(lines, "\n  ") }

func firstExample(cmd *cobra.Command) string {
	first, _, _ := strings.Cut(cmd.Example, "\n")
	return strings.TrimSpace(first)
}

// group makes a command that only holds others. It prints its help, and refuses a word that names none of them.
func group(cmd *cobra.Command, members ...*cobra.Command) *cobra.Command {
	cmd.AddCommand(members...)
	cmd.Args = func(cmd *cobra.Command, args []string) error {
		if len(args) == 0 {
			return nil
		}
		return unknownCommand(cmd, args[0])
	}
	cmd.RunE = func(cmd *cobra.Command, _ []string) error { return cmd.Help() }
	// The flags after a misspelt command are unknown too, and are parsed first.
	cmd.Flags().SetInterspersed(false)
	return cmd
}

// helpCommand replaces Cobra's, which succeeds for a misspelt command.
func helpCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "help [COMMAND]",
		Short: "Explain a command",
		ValidArgsFunction: func(cmd *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
			topic, _, _ := cmd.Root().Find(args) // It gives the last command that it found.
			return commandNames(topic), cobra.ShellCompDirectiveNoFileComp
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			topic, rest, err := cmd.Root().Find(args)
			if err != nil {
				return err
			}
			if len(rest) > 0 && topic.HasSubCommands() {
				return unknownCommand(topic, rest[0])
			}
			topic.InitDefaultHelpFlag()
			topic.InitDefaultVersionFlag()
			return topic.Help()
		},
	}
}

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

func commandNames(parent *cobra.Command) (names []string) {
	for _, each := range parent.Commands() {
		if each.IsAvailableCommand() {
			names = append(names, each.Name())
		}
	}
	return names
}

func unknownCommand(parent *cobra.Command, word string) error {
	names := commandNames(parent)
	path := parent.CommandPath()
	if guess := meant(word, names, usualCommands); guess != "" {
		return fmt.Errorf("there is no command %q. Did you mean `%s %s`?", word, path, guess)
	}
	if _, err := os.Stat(word); err == nil {
		verb := "serve"
		if parent.HasParent() {
			verb = names[0]
		}
		return fmt.Errorf("there is no command %q. Did you mean `%s %s %s`?", word, path, verb, shown(word))
	}
	return fmt.Errorf("there is no command %q; `%s --help` lists them", word, path)
}

// explainFlagError rewords an error of the flag parser.
func explainFlagError(cmd *cobra.Command, err error) error {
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
		return fmt.Errorf("%s; the file's extension tells the format, as in: %s", cause, firstExample(cmd))
	}
	if guess := meant(name, names, usualFlags); guess != "" {
		return fmt.Errorf("%s. Did you mean --%s?", cause, guess)
	}
	return fmt.Errorf("%s; `%s --help` lists the flags", cause, cmd.CommandPath())
}

// valueKinds says what each type of flag takes.
var valueKinds = map[string]string{
	"bool":        "true or false",
	"int":         "a whole number",
	"float64":     "a number, such as 0.5",
	"duration":    "a time with its unit, such as 30s or 5m",
	"size":        "a size such as 512MB or 2GB",
	"stringSlice": "a list with commas, and no stray quote",
}

// badValue is the error for a value that a flag refused. The source is the flag or its variable.
func badValue(source, value string, flag *pflag.Flag) error {
	return fmt.Errorf("%s is %q; it must be %s", source, value, valueKinds[flag.Value.Type()])
}
