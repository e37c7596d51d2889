package main

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"sync"
	"time"

	"github.com/spf13/cobra"

	"plat/api"
	"plat/cmd/plat/internal/admit"
	"plat/cmd/plat/internal/machine"
	"plat/cmd/plat/internal/usage"
	"plat/internal/cores"
	"plat/internal/serving/gather"
	"plat/storage"
)

const (
	headerTimeout = 10 * time.Second
	idleTimeout   = 2 * time.Minute
	// drainTime is how long running requests get to finish after a signal.
	drainTime = 20 * time.Second
)

func serveCommand() *cobra.Command {
	var f serveFlags
	cmd := &cobra.Command{
		Use:   "serve [FILE...]",
		Short: "Create or replace a collection from each file, then serve the data folder",
		Long: "Create or replace a collection from each file, then serve the data folder.\n" +
			"A collection that was edited since its import is first saved as NAME-edited,\n" +
			"unless --keep-existing leaves it in place.\n\n" + formatsRead + "\n" + foldersRead,
		Example: usage.Examples("plat serve roads.gpkg towns.csv", "plat serve --data /var/lib/plat --listen :8080"),
		RunE:    f.run,
	}
	f.addFlags(cmd.Flags())
	return cmd
}

func (f *serveFlags) run(cmd *cobra.Command, paths []string) (err error) {
	options, err := f.serverOptions(cmd.ErrOrStderr())
	if err != nil {
		return err
	}
	usage.WarnOfMisspeltVariables(cmd.Root(), options.Logger)
	f.cluster, err = f.node.read()
	if err != nil {
		return err
	}
	if f.cluster != nil && len(paths) > 0 {
		return errors.New("a node imports no file as it starts; once the cluster is ready, send it with plat import")
	}
	if err := f.checkFiles(paths); err != nil {
		return err
	}
	// Early, so that a busy port is reported before a long import.
	listener, err := machine.Listen(f.listen)
	if err != nil {
		return err
	}
	defer func() { _ = listener.Close() }()
	address := listener.Addr().(*net.TCPAddr)
	options.Public = !address.IP.IsLoopback()

	db, err := f.open(options.Logger)
	if errors.Is(err, storage.ErrInUse) {
		return fmt.Errorf("%w, perhaps another plat serve; stop that, or name another folder with --data", err)
	}
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, db.Close()) }()
	if f.cluster == nil && db.IsNodeFolder() {
		options.Logger.Warn("the folder is a node's, and is now served alone; after a write it cannot rejoin its cluster",
			"data", f.dir)
	}
	handler, err := api.New(db, options)
	if err != nil {
		return err
	}
	defer handler.Close()
	if err := f.importFiles(cmd, db, paths); err != nil {
		return err
	}
	options.Logger.Info("serving", "address", address.String(), "data", f.dir, "version", currentVersion())
	f.greet(cmd.OutOrStdout(), address, &options, db)
	cores.AllowSpareThreads()
	gathering := gather.Listener{TCPListener: listener}
	room := func() int { return machine.RoomForConnections(f.dir) }
	return serve(cmd.Context(), admit.New(gathering, room, options.Logger), handler, db.Refused(), options.Logger)
}

// serve answers requests until ctx ends or a node is refused, and returns only when no handler is running.
func serve(
	ctx context.Context, listener *admit.Listener, handler *api.Server, refused <-chan error, log *slog.Logger,
) (err error) {
	requests, cancelRequests := context.WithCancel(context.Background())
	var connections sync.WaitGroup
	server := &http.Server{
		Handler:           handler,
		ReadHeaderTimeout: headerTimeout,
		IdleTimeout:       idleTimeout,
		ErrorLog:          slog.NewLogLogger(log.Handler(), slog.LevelWarn),
		BaseContext:       func(net.Listener) context.Context { return requests },
		ConnContext:       gather.ConnContext,
		ConnState: func(conn net.Conn, state http.ConnState) {
			listener.Track(conn, state)
			switch state {
			case http.StateNew:
				connections.Add(1)
			case http.StateClosed:
				connections.Done()
			}
		},
	}
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(listener) }()
	select {
	case err = <-failed:
	case err = <-refused:
	case <-ctx.Done():
	}
	log.Info("shutting down")
	handler.Close()
	draining, cancel := context.WithTimeout(context.Background(), drainTime)
	defer cancel()
	if err := server.Shutdown(draining); err != nil {
		log.Warn("cutting off the requests that are still running", "after", drainTime)
	}
	cancelRequests()
	_ = server.Close()
	connections.Wait()
	return err
}
