package bus

import (
	"crypto/rand"
	"crypto/sha256"
	"crypto/tls"
	"encoding/hex"
	"errors"
	"fmt"
	"net"
	"net/url"
	"strconv"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
)

const (
	// routeUser and a password made of the token are what one server shows another.
	routeUser = "plat"
	startTime = time.Minute
	// A route that misses two pings is made anew.
	pingInterval = 2 * time.Second
)

// Inside describes a server in this process.
type Inside struct {
	Access
	// Name is unique in the cluster.
	Name string
	// Address is where the other servers reach this one, and Bind where it listens for them.
	Address, Bind string
	Peers         []string
	// Store is JetStream's folder, or empty to run none.
	Store string
}

// Start runs the server and connects to it. It does not wait for any peer.
func (in Inside) Start() (*Bus, error) {
	options, err := in.options()
	if err != nil {
		return nil, err
	}
	s, err := server.NewServer(options)
	if err != nil {
		return nil, err
	}
	log := &serverLog{Logger: in.Logger, fatal: make(chan error, 1)}
	s.SetLogger(log, false, false)
	s.Start()
	conn, err := connectInside(s, options.Authorization, log)
	if err != nil {
		s.Shutdown()
		s.WaitForShutdown()
		return nil, fmt.Errorf("NATS cannot start on %s: %w", in.Bind, err)
	}
	return &Bus{Conn: conn, server: s}, nil
}

func connectInside(s *server.Server, secret string, log *serverLog) (*nats.Conn, error) {
	deadline := time.Now().Add(startTime)
	for !s.ReadyForConnections(50 * time.Millisecond) {
		select {
		case err := <-log.fatal:
			return nil, err
		default:
		}
		if time.Now().After(deadline) {
			return nil, errors.New("it did not come up in time")
		}
	}
	return nats.Connect("", append(clientOptions(log.Logger), nats.InProcessServer(s), nats.Token(secret))...)
}

func (in Inside) options() (*server.Options, error) {
	host, portText, err := net.SplitHostPort(in.Bind)
	if err != nil {
		return nil, err
	}
	port, err := strconv.Atoi(portText)
	if err != nil {
		return nil, err
	}
	// NATS reads a password that starts with $2 as a hash, and a URL cannot carry every character.
	digest := sha256.Sum256([]byte("plat route " + in.Token))
	password := hex.EncodeToString(digest[:])
	o := &server.Options{
		ServerName: in.Name,
		NoSigs:     true,
		// Routes do not start without a port for clients. Nobody is told its secret.
		Host:          "127.0.0.1",
		Port:          server.RANDOM_PORT,
		Authorization: rand.Text(),

		JetStream:          in.Store != "",
		StoreDir:           in.Store,
		SyncAlways:         true,
		JetStreamMaxStore:  1 << 60,
		JetStreamMaxMemory: 64 << 20,
		NoJetStreamStrict:  true,

		Cluster: server.ClusterOpts{
			Name:         "plat",
			Host:         host,
			Port:         port,
			Advertise:    in.Address,
			NoAdvertise:  true,
			Username:     routeUser,
			Password:     password,
			PoolSize:     1,
			PingInterval: pingInterval,
		},
	}
	if in.TLS != nil {
		o.Cluster.TLSConfig = in.TLS.Clone()
		o.Cluster.TLSConfig.ClientAuth = tls.RequireAndVerifyClientCert
		o.Cluster.TLSConfig.ClientCAs = in.TLS.RootCAs
	}
	// JetStream takes the number of routes for the size of its group, so the server's own address stays in.
	for _, peer := range in.Peers {
		o.Routes = append(o.Routes, &url.URL{Scheme: "nats", User: url.UserPassword(routeUser, password), Host: peer})
	}
	return o, nil
}
