package main

import (
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"plat/cmd/plat/internal/files"
	"plat/cmd/plat/internal/terminal"
	"plat/cmd/plat/internal/usage"
	"plat/features"
	"plat/storage"
)

func salvageCommand() *cobra.Command {
	var from, to string
	var memory memoryBudget
	cmd := &cobra.Command{
		Use:     "salvage -o NEW_FOLDER",
		Short:   "Copy whatever is sound in a damaged data folder to a new one, and list what is not",
		Example: usage.Examples("plat salvage --data plat-data -o salvaged"),
		Args:    usage.Takes(0, 1, "one new folder"),
	}
	cmd.Flags().StringVar(&from, "data", defaultFolder, "the damaged `folder`, which is not changed")
	cmd.Flags().StringVarP(&to, "output", "o", "", "the new data `folder`")
	memory.addFlag(cmd.Flags())
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		switch {
		case len(args) == 1 && !cmd.Flags().Changed("output"):
			to = args[0]
		case len(args) == 1 || to == "":
			return fmt.Errorf("name one new folder, as in: %s", usage.FirstExample(cmd))
		}
		if !isDataFolder(from) {
			return fmt.Errorf("there is no data folder %s; name the damaged one with --data", terminal.Shown(from))
		}
		if err := files.CheckFolderName("-o", to); err != nil {
			return err
		}
		if err := memory.apply(); err != nil {
			return err
		}
		report, err := features.Salvage(cmd.Context(), from, to, features.Options{Memory: memory.forFeatures()})
		if errors.Is(err, storage.ErrInUse) {
			return fmt.Errorf("%w; stop the server first", err)
		}
		printSalvage(cmd.OutOrStdout(), report)
		if err != nil {
			return fmt.Errorf("%w; the salvage is not complete", unusableFolder("-o", err))
		}
		if len(report.Collections) == 0 {
			terminal.Say(cmd.OutOrStdout(), "no collection was found to copy")
		}
		terminal.Say(cmd.OutOrStdout(), "salvaged %s into %s", from, to)
		return nil
	}
	return cmd
}

func printSalvage(out io.Writer, report features.SalvageReport) {
	for _, each := range report.Collections {
		terminal.Say(out, "%s: %s copied", each.Name, terminal.Counted(each.Count))
		for _, problem := range each.Problems {
			terminal.Say(out, "%s: not sound: %s", each.Name, problem)
		}
	}
	for _, problem := range report.Problems {
		terminal.Say(out, "damage: %s", problem)
	}
	if len(report.Problems) > 0 {
		terminal.Say(out,
			"the latest changes may be lost with that, so collections may be missing or at an earlier state")
	}
}
