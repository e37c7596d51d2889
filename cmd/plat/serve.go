package main

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"time"

	"github.com/spf13/cobra"

	"plat/api"
	"plat/features"
)

// drainTime is how long running requests get to finish after a signal.
const drainTime = 20 * time.Second

type serveFlags struct {
	folder
	importer
	listen, basemap string
	maxUpload       byteSize
}

func serveCommand() *cobra.Command {
	f := serveFlags{maxUpload: 16 << 30}
	cmd := &cobra.Command{Use: "serve [FILE...]", Short: "Import the files, then serve the data folder", RunE: f.run}
	flags := cmd.Flags()
	f.folder.addFlags(flags)
	f.importer.addFlags(flags)
	flags.StringVar(&f.listen, "listen", "127.0.0.1:8080", "the `address` to listen on")
	flags.StringVar(&f.basemap, "basemap", "", "the `URL` of a MapLibre style, or of raster tiles with {z}/{x}/{y}, for the map page")
	flags.Var(&f.maxUpload, "max-upload", "the largest request body")
	return cmd
}

func (f *serveFlags) run(cmd *cobra.Command, paths []string) (err error) {
	log := slog.New(slog.NewTextHandler(cmd.ErrOrStderr(), nil))
	// First, so that a busy port is reported before a long import.
	listener, err := net.Listen("tcp", f.listen)
	if err != nil {
		return fmt.Errorf("%w; choose another address with --listen", err)
	}
	defer func() { _ = listener.Close() }()
	db, err := f.open(log)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, db.Close()) }()
	if err := f.importFiles(cmd, db, log, paths); err != nil {
		return err
	}
	handler, err := api.New(db, api.Options{MaxUpload: int64(f.maxUpload), MaxUnzipped: int64(f.maxUnzipped), ScratchDir: f.dir, Basemap: f.basemap, Logger: log})
	if err != nil {
		return err
	}
	greet(cmd.OutOrStdout(), "http://"+listener.Addr().String(), db)

	server := &http.Server{Handler: handler, ReadHeaderTimeout: 10 * time.Second}
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(listener) }()
	select {
	case err := <-failed:
		return err
	case <-cmd.Context().Done():
	}
	handler.Close()
	ctx, cancel := context.WithTimeout(context.Background(), drainTime)
	defer cancel()
	return server.Shutdown(ctx)
}

func (f *serveFlags) importFiles(cmd *cobra.Command, db *features.DB, log *slog.Logger, paths []string) error {
	if len(paths) == 0 {
		return nil
	}
	c, done, err := f.localClient(db, log)
	if err != nil {
		return err
	}
	defer done()
	return f.importer.run(cmd, c, paths)
}
