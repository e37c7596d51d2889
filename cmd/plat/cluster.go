package main

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"plat/cmd/plat/internal/terminal"
	"plat/cmd/plat/internal/usage"
	"plat/features"
	"plat/internal/serving/defaults"
	"plat/storage"
)

// clusterFlags are those of serve that make it a node.
type clusterFlags struct {
	options                     features.ClusterOptions
	tokenFile                   string
	certificate, key, authority string
	trim                        usage.Size
}

func (f *clusterFlags) addFlags(flags *pflag.FlagSet) {
	o := &f.options
	flags.StringVar(&o.Listen, "cluster-listen", "",
		"be a node of a cluster, which the others reach at this `HOST:PORT`")
	flags.StringSliceVar(&o.Peers, "cluster-peers", nil,
		"the --cluster-listen `addresses` of the 3 or 5 nodes that keep the log; the same on all")
	flags.StringVar(&o.Bind, "cluster-bind", "",
		"the `HOST:PORT` to listen on for nodes, if --cluster-listen leads there by NAT")
	flags.StringSliceVar(&o.URLs, "nats", nil, "be a node of a cluster whose log is in the NATS at these `URLs`")
	flags.StringVar(&o.Monitor, "nats-monitor", "", "the `URL` of that NATS's monitoring port, to check that it syncs")
	flags.StringVar(&f.tokenFile, "cluster-token-file", "",
		"the `file` with the nodes' secret; or set "+usage.ClusterTokenVariable)
	flags.StringVar(&f.certificate, "cluster-tls-cert", "", "the PEM `file` with this node's certificate")
	flags.StringVar(&f.key, "cluster-tls-key", "", "the PEM `file` with that certificate's key")
	flags.StringVar(&f.authority, "cluster-tls-ca", "",
		"the PEM `file` with the authority that signs the nodes' certificates")
	f.trim = defaults.ClusterTrim
	flags.Var(&f.trim, "cluster-trim", "the least history at which the log is trimmed")
}

// read returns nil for a lone server.
func (f *clusterFlags) read() (_ *features.ClusterOptions, err error) {
	o := f.options
	others := o.Bind + o.Monitor + f.tokenFile + f.certificate + f.key + f.authority
	if o.Listen == "" && len(o.Peers) == 0 && len(o.URLs) == 0 && others == "" {
		return nil, nil
	}
	for i, peer := range o.Peers {
		o.Peers[i] = strings.TrimSpace(peer)
	}
	o.TrimBytes = int64(f.trim)
	o.Token, err = usage.ReadToken("cluster-token-file", f.tokenFile, usage.ClusterTokenVariable)
	if err != nil {
		return nil, err
	}
	if err := o.Check(); err != nil {
		return nil, err
	}
	o.TLS, err = f.readTLS()
	return &o, err
}

// readTLS returns nil if no file is named.
func (f *clusterFlags) readTLS() (*tls.Config, error) {
	if f.certificate == "" && f.key == "" && f.authority == "" {
		return nil, nil
	}
	if f.options.Listen != "" && (f.certificate == "" || f.key == "" || f.authority == "") {
		return nil, errors.New("TLS between nodes needs all of --cluster-tls-cert, --cluster-tls-key and --cluster-tls-ca")
	}
	config := &tls.Config{MinVersion: tls.VersionTLS12}
	if f.certificate != "" || f.key != "" {
		pair, err := tls.LoadX509KeyPair(f.certificate, f.key)
		if err != nil {
			return nil, fmt.Errorf("--cluster-tls-cert and --cluster-tls-key must name a certificate and its key: %w",
				err)
		}
		config.Certificates = []tls.Certificate{pair}
	}
	if f.authority == "" {
		return config, nil
	}
	text, err := os.ReadFile(f.authority)
	if err != nil {
		return nil, fmt.Errorf("--cluster-tls-ca must name a PEM file: %w", err)
	}
	config.RootCAs = x509.NewCertPool()
	if !config.RootCAs.AppendCertsFromPEM(text) {
		return nil, fmt.Errorf("%s has no certificate; --cluster-tls-ca must name a PEM file with one",
			terminal.Shown(f.authority))
	}
	return config, nil
}

// nodeFolderError refuses a command's write to the folder of a node, which would then differ from the others.
func nodeFolderError(dir, remedy string) error {
	return fmt.Errorf("the folder %s is that of a node of a cluster, which takes writes only from its log; %s. "+
		"To make it a lone folder, run plat leave on it", terminal.Shown(dir), remedy)
}

func leaveCommand() *cobra.Command {
	var f folder
	cmd := &cobra.Command{
		Use:   "leave",
		Short: "Make a stopped node's folder a lone one, with its data",
		Long: "Make a stopped node's folder a lone one, with the data that it has applied. Its copy of the\n" +
			"cluster's log is deleted. It can then take writes by itself, or start a new cluster.",
		Example: usage.Examples("plat leave --data /var/lib/plat"),
		Args:    usage.NoArguments,
	}
	cmd.Flags().StringVar(&f.dir, "data", defaultFolder, "the data `folder`, which no server may be using")
	f.memory.addFlag(cmd.Flags())
	cmd.RunE = func(cmd *cobra.Command, _ []string) (err error) {
		if !isDataFolder(f.dir) {
			return fmt.Errorf("there is no data folder %s; name one with --data", terminal.Shown(f.dir))
		}
		db, err := f.open(slog.Default())
		if errors.Is(err, storage.ErrInUse) {
			return fmt.Errorf("%w; stop the node first", err)
		}
		if err != nil {
			return err
		}
		defer func() { err = errors.Join(err, db.Close()) }()
		if err := db.LeaveCluster(); err != nil {
			return err
		}
		terminal.Say(cmd.OutOrStdout(), "%s is a lone folder, at change %d", terminal.Shown(f.dir), db.Sequence())
		return nil
	}
	return cmd
}
