// Command plat is a GIS tile and feature service in one binary.
package main

import (
	"context"
	"fmt"
	"log/slog"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"

	"github.com/spf13/cobra"

	"plat/cmd/plat/internal/terminal"
	"plat/cmd/plat/internal/usage"
)

// version is set by the linker in a release.
var version = ""

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// After the first signal, a second one kills at once.
	context.AfterFunc(ctx, stop)
	cmd, err := newRoot().ExecuteContextC(ctx)
	if err != nil {
		fmt.Fprintln(os.Stderr, "plat:", terminal.PrintableLines(usage.BlameEnvironment(err.Error(), cmd.Flags())))
		os.Exit(1)
	}
}

// formatsRead and formatsWritten are paragraphs of the help texts.
const (
	formatsRead = "Plat reads GeoJSON, GeoPackage, FlatGeobuf, GeoParquet, a shapefile, KML, KMZ,\n" +
		"GPX, TopoJSON, Esri JSON, JSON rows and CSV, each also zipped or gzipped."
	formatsWritten = "Plat writes GeoJSON, GeoPackage, FlatGeobuf, a shapefile, CSV and PMTiles."
)

func newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:   "plat",
		Short: "Features, spatial queries and map tiles from your files",
		Long: "Plat serves features, spatial queries and map tiles from your files.\n\n" +
			formatsRead + "\n" + formatsWritten + "\n\n" +
			"Every flag has an environment variable: --max-upload is PLAT_MAX_UPLOAD.",
		Example:           usage.Examples("plat serve roads.gpkg towns.csv"),
		Version:           currentVersion(),
		SilenceUsage:      true,
		SilenceErrors:     true,
		PersistentPreRunE: prepare,
	}
	root.SetVersionTemplate("plat {{.Version}}\n")
	root.SetFlagErrorFunc(usage.ExplainFlagError)
	root.SetHelpCommand(usage.HelpCommand())
	root.CompletionOptions.HiddenDefaultCmd = true
	return usage.Group(root, serveCommand(), importCommand(), exportCommand(), listCommand(), dropCommand(),
		backupCommand(), restoreCommand(), checkCommand(), salvageCommand(), repackCommand(),
		leaveCommand(), healthCommand(), indexCommand(), versionCommand())
}

// prepare comes before every command's work.
func prepare(cmd *cobra.Command, _ []string) error {
	if cmd.Name() != "serve" { // It warns in its own log.
		usage.WarnOfMisspeltVariables(cmd.Root(), slog.Default())
	}
	return usage.ReadEnvironment(cmd.Flags())
}

func currentVersion() string {
	if info, ok := debug.ReadBuildInfo(); ok && version == "" {
		return info.Main.Version
	}
	return version
}

func versionCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "version",
		Short:   "Print the version",
		Args:    usage.NoArguments,
		Example: usage.Examples("plat version"),
		Run: func(cmd *cobra.Command, _ []string) {
			terminal.Say(cmd.OutOrStdout(), "plat %s", currentVersion())
		},
	}
}
