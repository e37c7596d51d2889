package main

import (
	"errors"
	"fmt"
	"log/slog"
	"os"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"plat/api"
	"plat/cmd/plat/internal/client"
	"plat/features"
	"plat/ingest"
	"plat/storage"
)

const defaultFolder = "plat-data"

// folder holds the flags for opening a data folder.
type folder struct {
	dir         string
	maxUnzipped byteSize
	memory      memoryBudget
}

func (f *folder) addFlags(flags *pflag.FlagSet) {
	f.maxUnzipped = ingest.DefaultMaxBytes
	flags.StringVar(&f.dir, "data", defaultFolder, "the data `folder`")
	flags.Var(&f.maxUnzipped, "max-unzipped", "the largest file to read, once unpacked")
	f.memory.addFlag(flags)
}

func (f *folder) open(log *slog.Logger) (*features.DB, error) {
	if err := f.memory.apply(); err != nil {
		return nil, err
	}
	db, err := features.Open(f.dir, features.Options{Memory: f.memory.forFeatures(), Logger: log})
	if errors.Is(err, storage.ErrInUse) {
		return nil, fmt.Errorf("%w; if that is a Plat server, use --server URL instead of --data", err)
	}
	return db, err
}

// localClient reaches an open database with none of a server's limits.
func (f *folder) localClient(db *features.DB) (_ *client.Client, done func(), err error) {
	server, err := api.New(db, api.Options{
		MaxUpload: 1 << 60, MaxUnzipped: int64(f.maxUnzipped), QueryTimeout: -1, StallTimeout: -1,
		ScratchDir: f.dir, Logger: slog.New(slog.DiscardHandler), // The command prints each error itself.
	})
	if err != nil {
		return nil, nil, err
	}
	c := client.InProcess(server)
	return c, func() { c.Close(); server.Close() }, nil
}

// target is what a command works on: a data folder, or a running server.
type target struct {
	folder
	server, tokenFile string
	// creates is set for a command that may start a new data folder.
	creates bool
}

// bind adds the target's flags to a command, and makes it call run with a client.
func (t *target) bind(cmd *cobra.Command, run func(c *client.Client, args []string) error) *cobra.Command {
	t.addFlags(cmd.Flags())
	cmd.Flags().StringVar(&t.server, "server", "", "work on the running server at this `URL`, not on a data folder")
	cmd.Flags().StringVar(&t.tokenFile, "token-file", "", "the `file` with the server's token; or set PLAT_TOKEN")
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		if cmd.Flags().Changed("data") && cmd.Flags().Changed("server") {
			return errors.New("give --data or --server, not both")
		}
		if t.server != "" && !cmd.Flags().Changed("data") {
			token, err := readToken(t.tokenFile, "PLAT_TOKEN")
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
		if entries, _ := os.ReadDir(t.dir); len(entries) == 0 && !t.creates {
			return fmt.Errorf("there is no data folder %s; name one with --data, or a server with --server", t.dir)
		}
		db, err := t.open(slog.Default())
		if err != nil {
			return err
		}
		defer func() { err = errors.Join(err, db.Close()) }()
		c, done, err := t.localClient(db)
		if err != nil {
			return err
		}
		defer done()
		return run(c, args)
	}
	return cmd
}
