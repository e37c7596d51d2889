package main

import (
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"net/url"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"plat/cmd/plat/internal/client"
	"plat/cmd/plat/internal/files"
	"plat/cmd/plat/internal/terminal"
	"plat/cmd/plat/internal/usage"
	"plat/internal/store/disk"
	"plat/internal/store/format"
	"plat/storage"
)

func backupCommand() *cobra.Command {
	var output string
	cmd := &cobra.Command{
		Use:     "backup -o FILE",
		Short:   "Write a consistent copy of every collection to a file",
		Example: usage.Examples("plat backup -o plat.backup", "plat backup -o plat.backup --server "+defaultServer),
		Args:    usage.Takes(0, 1, "one file to write"),
	}
	cmd.Flags().StringVarP(&output, "output", "o", "", "the `file`; - is standard output")
	cmd.PreRunE = func(cmd *cobra.Command, args []string) error {
		switch {
		case len(args) == 1 && !cmd.Flags().Changed("output"):
			output = args[0]
		case len(args) == 1 || output == "":
			return fmt.Errorf("name one file to write, for every collection, as in: %s", usage.FirstExample(cmd))
		}
		return files.CheckOutput(output)
	}
	return readingTarget().bind(cmd, func(c *client.Client, _ []string) error {
		return c.Unrouted(download(cmd, c, "/backup", nil, output))
	})
}

func restoreCommand() *cobra.Command {
	var dir string
	var options storage.RestoreOptions
	cmd := &cobra.Command{
		Use:     "restore FILE",
		Short:   "Make a data folder of a backup; - is standard input",
		Example: usage.Examples("plat restore plat.backup --data restored"),
		Args:    usage.Takes(1, 1, "one backup"),
	}
	cmd.Flags().StringVar(&dir, "data", defaultFolder, "the data `folder`, which no server may be using")
	cmd.Flags().BoolVar(&options.Replace, "replace", false, "replace the data that the folder holds")
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		if os.Getenv("PLAT_SERVER") != "" && !cmd.Flags().Changed("data") {
			return errors.New("PLAT_SERVER is set, but a restore works only on a folder; name one with --data")
		}
		if err := files.CheckFolderName("--data", dir); err != nil {
			return err
		}
		if disk.Exists(filepath.Join(dir, format.MembershipFile)) {
			return nodeFolderError(dir, "name another folder with --data")
		}
		file := os.Stdin
		if args[0] != "-" {
			file, err = openBackup(args[0])
			if err != nil {
				return err
			}
			defer func() { _ = file.Close() }()
		}
		warnOfOtherFiles(dir, slog.Default())
		backup, done := terminal.WithProgress(file, filepath.Base(args[0]), -1)
		err = storage.Restore(cmd.Context(), dir, backup, options)
		done()
		switch {
		case errors.Is(err, storage.ErrInUse):
			return fmt.Errorf("%w; stop the server first, or name another folder with --data", err)
		case errors.Is(err, storage.ErrNotEmpty):
			return fmt.Errorf("%w; name a new folder with --data, or add --replace", err)
		case err != nil:
			return fmt.Errorf("%w; nothing was restored", unusableFolder("--data", err))
		}
		terminal.Say(cmd.OutOrStdout(), "restored %s into %s", args[0], dir)
		return nil
	}
	return cmd
}

func openBackup(path string) (*os.File, error) {
	if err := files.CheckInput(path); err != nil {
		return nil, err
	}
	if files.IsFolder(path) {
		return nil, fmt.Errorf("%s is a folder; name a file that plat backup wrote, and the folder to fill with --data",
			terminal.Shown(path))
	}
	return os.Open(path)
}

// download delivers the answer to a GET.
func download(cmd *cobra.Command, c *client.Client, path string, query url.Values, output string) error {
	answer, err := c.Do(cmd.Context(), http.MethodGet, path, query, nil)
	if err != nil {
		return err
	}
	defer func() { _ = answer.Close() }()
	return files.Deliver(cmd, answer, output)
}
