// Command plat is a GIS tile and feature service in one binary.
package main

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"runtime/debug"
	"strings"
	"syscall"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// version is set by the linker in a release.
var version = ""

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// After the first signal, a second one kills at once.
	context.AfterFunc(ctx, stop)
	if err := newRoot().ExecuteContext(ctx); err != nil {
		fmt.Fprintln(os.Stderr, "plat:", printable(err.Error()))
		os.Exit(1)
	}
}

func newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:   "plat",
		Short: "Features, spatial queries and map tiles from your files",
		Long: "Plat serves features, spatial queries and map tiles from GeoJSON, shapefiles and CSV.\n\n" +
			"Every flag has an environment variable: --data is PLAT_DATA, --max-upload is PLAT_MAX_UPLOAD.",
		Version:           currentVersion(),
		SilenceUsage:      true,
		SilenceErrors:     true,
		PersistentPreRunE: func(cmd *cobra.Command, _ []string) error { return readEnvironment(cmd.Flags()) },
	}
	root.SetVersionTemplate("plat {{.Version}}\n")
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w; `%s --help` lists the flags", err, cmd.CommandPath())
	})
	root.CompletionOptions.HiddenDefaultCmd = true
	root.AddCommand(serveCommand(), importCommand(), exportCommand(), listCommand(), dropCommand(),
		backupCommand(), restoreCommand(), checkCommand(), salvageCommand(), repackCommand(),
		healthCommand(), indexCommand(), versionCommand())
	return root
}

// readEnvironment fills in the flags that the command line left out. It leaves
// them unmarked, so that Changed still tells which the user typed.
func readEnvironment(flags *pflag.FlagSet) (err error) {
	flags.VisitAll(func(flag *pflag.Flag) {
		if err == nil && !flag.Changed && flag.Name != "version" {
			err = setFromEnvironment(flag)
		}
	})
	return err
}

func setFromEnvironment(flag *pflag.Flag) error {
	name := "PLAT_" + strings.ToUpper(strings.ReplaceAll(flag.Name, "-", "_"))
	value := os.Getenv(name)
	if value == "" {
		return nil
	}
	err := flag.Value.Set(value)
	if err == nil {
		return nil
	}
	if flag.Value.Type() == "bool" {
		return fmt.Errorf("%s is %q; it must be true or false", name, value)
	}
	return fmt.Errorf("%s: %w", name, err)
}

func currentVersion() string {
	if info, ok := debug.ReadBuildInfo(); ok && version == "" {
		return info.Main.Version
	}
	return version
}

func versionCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "version",
		Short: "Print the version",
		Args:  cobra.NoArgs,
		Run: func(cmd *cobra.Command, _ []string) {
			say(cmd.OutOrStdout(), "plat %s", currentVersion())
		},
	}
}
