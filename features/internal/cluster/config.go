package cluster

import (
	"cmp"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/url"
	"os"
	"slices"
	"strconv"

	"plat/features/internal/cluster/bus"
)

// Options has the fields of the public ClusterOptions.
type Options struct {
	Listen, Bind string
	Peers        []string
	URLs         []string
	Monitor      string
	Token        string
	TLS          *tls.Config
	TrimBytes    int64
}

// Config is the options, with the data folder and the log.
type Config struct {
	Options
	Dir    string
	Logger *slog.Logger
}

// Check refuses options that cannot make a safe cluster. Its errors name the flags of plat serve.
func (o *Options) Check() error {
	if len(o.URLs) > 0 {
		return o.checkOutside()
	}
	if o.Monitor != "" {
		return errors.New("--nats-monitor goes with --nats")
	}
	if o.Listen == "" || len(o.Peers) == 0 {
		return errors.New("a node needs both --cluster-listen and --cluster-peers, or else --nats")
	}
	addresses := append([]string{o.Listen, o.bind()}, o.Peers...)
	for _, address := range addresses {
		host, portText, _ := net.SplitHostPort(address)
		if port, _ := strconv.ParseUint(portText, 10, 16); host == "" || port == 0 {
			return fmt.Errorf("%q is not a node's address; write HOST:PORT, such as 10.0.0.1:6222", address)
		}
		if net.ParseIP(host).IsUnspecified() && (address == o.Listen || address != o.Bind) {
			return fmt.Errorf("other nodes cannot reach %s; give this machine's own address, and that one to --cluster-bind",
				address)
		}
	}
	distinct := slices.Compact(o.sortedPeers())
	if len(distinct) != len(o.Peers) || (len(o.Peers) != 3 && len(o.Peers) != 5) {
		return errors.New("--cluster-peers must list 3 or 5 different addresses; further nodes join without being listed")
	}
	return o.checkToken(addresses)
}

func (o *Options) checkOutside() error {
	if o.Listen != "" || o.Bind != "" || len(o.Peers) > 0 {
		return errors.New("--nats takes the place of --cluster-listen and --cluster-peers; give one or the other")
	}
	urls, err := o.urls()
	if err != nil {
		return err
	}
	var hosts []string
	for _, u := range urls {
		hosts = append(hosts, u.Hostname())
	}
	return o.checkToken(hosts)
}

func (o *Options) checkToken(addresses []string) error {
	for _, address := range addresses {
		if o.Token == "" && !bus.IsLoopback(address) {
			return fmt.Errorf("%s is not loopback, so set PLAT_CLUSTER_TOKEN to a secret that all nodes share", address)
		}
	}
	return nil
}

func (o *Options) urls() ([]*url.URL, error) {
	var urls []*url.URL
	for _, text := range o.URLs {
		u, err := url.Parse(text)
		if err != nil || u.Hostname() == "" || (u.Scheme != "nats" && u.Scheme != "tls") {
			return nil, errors.New("--nats takes URLs such as nats://10.0.0.1:4222 or tls://nats.example.org")
		}
		urls = append(urls, u)
	}
	return urls, nil
}

func (o *Options) bind() string { return cmp.Or(o.Bind, o.Listen) }

// sortedPeers is the form in which two lists of peers are compared.
func (o *Options) sortedPeers() []string { return slices.Sorted(slices.Values(o.Peers)) }

// keepsLog reports whether this process stores a copy of the log.
func (o *Options) keepsLog() bool { return slices.Contains(o.Peers, o.Listen) }

// name is the node's address or, with an outside NATS, its host and a mark of this run.
func (o *Options) name() string {
	if o.Listen != "" {
		return o.Listen
	}
	host, _ := os.Hostname() // The rest is enough to tell nodes apart.
	return host + "-" + newID()[:6]
}

func (c *Config) access() bus.Access { return bus.Access{Token: c.Token, TLS: c.TLS, Logger: c.Logger} }
