// Package usage reads what a command is given, as arguments, flags and variables, and says what to type after a slip.
package usage

import (
	"fmt"
	"math"
	"strings"

	"github.com/spf13/cobra"
)

// Unlimited is for [Takes], as the most arguments.
const Unlimited = math.MaxInt

// Takes checks the number of a command's arguments, which what describes.
func Takes(least, most int, what string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		switch {
		case len(args) < least:
			return fmt.Errorf("name %s, as in: %s", what, FirstExample(cmd))
		case len(args) > most:
			return fmt.Errorf("%q is one argument too many; %s takes %s, as in: %s",
				args[most], cmd.Name(), what, FirstExample(cmd))
		}
		return nil
	}
}

// NoArguments refuses any.
var NoArguments = Takes(0, 0, "no arguments")

// Examples lays out command lines for a help text. The first is also shown in errors.
func Examples(lines ...string) string { return "  " + strings.Join(lines, "\n  ") }

// FirstExample is the command line that an error offers.
func FirstExample(cmd *cobra.Command) string {
	first, _, _ := strings.Cut(cmd.Example, "\n")
	return strings.TrimSpace(first)
}

// Group makes a command that only holds others. It prints its help, and refuses a word that names none of them.
func Group(cmd *cobra.Command, members ...*cobra.Command) *cobra.Command {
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

// HelpCommand replaces Cobra's, which succeeds for a misspelt command.
func HelpCommand() *cobra.Command {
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

func commandNames(parent *cobra.Command) (names []string) {
	for _, each := range parent.Commands() {
		if each.IsAvailableCommand() {
			names = append(names, each.Name())
		}
	}
	return names
}
