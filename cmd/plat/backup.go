package main

import (
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"plat/cmd/plat/internal/client"
	"plat/storage"
)

func backupCommand() *cobra.Command {
	var output string
	cmd := &cobra.Command{
		Use:   "backup -o FILE",
		Short: "Write a consistent copy of every collection to a file",
		Args:  cobra.MaximumNArgs(1),
	}
	cmd.Flags().StringVarP(&output, "output", "o", "", "the `file`; - is standard output")
	return readingTarget().bind(cmd, func(c *client.Client, args []string) error {
		switch {
		case len(args) == 1 && !cmd.Flags().Changed("output"):
			output = args[0]
		case len(args) == 1 || output == "":
			return errors.New("name one file to write, as in: plat backup -o plat.backup")
		}
		return download(cmd, c, "/backup", nil, output)
	})
}

func restoreCommand() *cobra.Command {
	var dir string
	var options storage.RestoreOptions
	cmd := &cobra.Command{
		Use:   "restore FILE",
		Short: "Make a data folder of a backup; - is standard input",
		Args:  cobra.ExactArgs(1),
	}
	cmd.Flags().StringVar(&dir, "data", defaultFolder, "the data `folder`, which no server may be using")
	cmd.Flags().BoolVar(&options.Replace, "replace", false, "replace the data that the folder holds")
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		if os.Getenv("PLAT_SERVER") != "" && !cmd.Flags().Changed("data") {
			return errors.New("PLAT_SERVER is set, but a restore works only on a folder; name one with --data")
		}
		file := os.Stdin
		if args[0] != "-" {
			file, err = os.Open(args[0])
			if err != nil {
				return err
			}
			defer func() { _ = file.Close() }()
		}
		warnOfOtherFiles(dir, slog.Default())
		backup, done := withProgress(file, filepath.Base(args[0]), -1)
		err = storage.Restore(cmd.Context(), dir, backup, options)
		done()
		switch {
		case errors.Is(err, storage.ErrInUse):
			return fmt.Errorf("%w; stop the server first, or restore into another folder", err)
		case errors.Is(err, storage.ErrNotEmpty):
			return fmt.Errorf("%w; restore into a new folder, or add --replace", err)
		case err != nil:
			return fmt.Errorf("%w; nothing was restored", err)
		}
		say(cmd.OutOrStdout(), "restored %s into %s", args[0], dir)
		return nil
	}
	return cmd
}
