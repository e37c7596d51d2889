package main

import (
	"errors"
	"fmt"
	"log/slog"

	"github.com/spf13/cobra"

	"plat/cmd/plat/internal/client"
	"plat/cmd/plat/internal/files"
	"plat/cmd/plat/internal/terminal"
	"plat/cmd/plat/internal/usage"
	"plat/storage"
)

const defaultServer = "http://" + defaultAddress

// target is what a command works on: a data folder, or a running server.
type target struct {
	folder
	server, tokenFile string
	// creates is set for a command that may start a new data folder.
	creates bool
}

// readingTarget is the target of a command that changes nothing.
func readingTarget() *target { return &target{folder: folder{readOnly: true}} }

// action is a command's work, which is the same on a folder and on a server.
type action func(c *client.Client, args []string) error

// bind adds the target's flags to a command, and makes it call run with a client.
func (t *target) bind(cmd *cobra.Command, run action) *cobra.Command {
	t.addFlags(cmd.Flags())
	cmd.Flags().StringVar(&t.server, "server", "", "work on the running server at this `URL`, not on a data folder")
	cmd.Flags().StringVar(&t.tokenFile, "token-file", "", "the `file` with the server's token; or set PLAT_TOKEN")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if cmd.Flags().Changed("data") && cmd.Flags().Changed("server") {
			return errors.New("give --data for a folder or --server for a running server, not both")
		}
		if t.server != "" && !cmd.Flags().Changed("data") {
			return t.onServer(run, args)
		}
		return t.onFolder(run, args)
	}
	return cmd
}

func (t *target) onServer(run action, args []string) error {
	token, err := usage.ReadToken("token-file", t.tokenFile, usage.TokenVariable)
	if err != nil {
		return err
	}
	c, err := client.New(t.server, token)
	if err != nil {
		return err
	}
	defer c.Close()
	return run(c, args)
}

func (t *target) onFolder(run action, args []string) (err error) {
	if files.IsURL(t.dir) && !files.IsFolder(t.dir) {
		return errors.New("--data is a URL; give a server's in --server")
	}
	if !t.creates && !isDataFolder(t.dir) {
		return fmt.Errorf("there is no data folder %s; name one with --data, or a server with --server",
			terminal.Shown(t.dir))
	}
	db, err := t.open(slog.Default())
	if errors.Is(err, storage.ErrInUse) {
		return fmt.Errorf("%w; if that is a Plat server, work through it, as with --server %s", err, defaultServer)
	}
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, db.Close()) }()
	if !t.readOnly && db.IsNodeFolder() {
		return nodeFolderError(t.dir, "start the node, and name it with --server")
	}
	c, done, err := t.localClient(db)
	if err != nil {
		return err
	}
	defer done()
	return run(c, args)
}
