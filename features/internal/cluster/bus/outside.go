package bus

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
)

// Outside describes a NATS that someone else runs.
type Outside struct {
	Access
	// URLs has those of one or more of its servers.
	URLs []*url.URL
	// Monitor is the URL of a server's monitoring port, or empty.
	Monitor string
}

// ErrRefused marks a failure that trying again will not mend.
var ErrRefused = errors.New("refused")

// Connect shows the token as NATS's token or, if a URL has a user and no password, as that password.
func (out Outside) Connect(ctx context.Context) (*Bus, error) {
	options := append(clientOptions(out.Logger), nats.PingInterval(pingInterval), nats.ReconnectWait(250*time.Millisecond))
	if out.TLS != nil {
		options = append(options, nats.Secure(out.TLS))
	}
	var urls []string
	loopback := true
	for _, given := range out.URLs {
		u := *given
		if _, hasPassword := u.User.Password(); u.User != nil && !hasPassword && out.Token != "" {
			u.User = url.UserPassword(u.User.Username(), out.Token)
		}
		urls = append(urls, u.String())
		loopback = loopback && IsLoopback(u.Hostname())
	}
	if out.Token != "" && out.URLs[0].User == nil {
		options = append(options, nats.Token(out.Token))
	}
	conn, err := nats.Connect(strings.Join(urls, ","), options...)
	if errors.Is(err, nats.ErrAuthorization) {
		return nil, fmt.Errorf("%w by NATS, whose token or password must be PLAT_CLUSTER_TOKEN", ErrRefused)
	}
	if err != nil {
		return nil, err
	}
	if !conn.AuthRequired() && !loopback {
		conn.Close()
		return nil, fmt.Errorf("%w to use a NATS that lets anyone in; give it PLAT_CLUSTER_TOKEN as its token", ErrRefused)
	}
	if !conn.AuthRequired() && out.Token != "" {
		out.Logger.Warn("NATS asks for no token, so any program on this machine can read the log and write to it")
	}
	if err := out.checkSync(ctx); err != nil {
		out.Logger.Warn("a power cut may lose acknowledged writes, unless every NATS server has sync_interval: always",
			"cause", err)
	}
	return &Bus{Conn: conn}, nil
}

// checkSync fails unless the server is known to sync each write. Its clients are not told, so it asks the monitor.
func (out Outside) checkSync(ctx context.Context) error {
	if out.Monitor == "" {
		return errors.New("without --nats-monitor, the setting cannot be checked")
	}
	ctx, cancel := context.WithTimeout(ctx, 5*time.Second)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, strings.TrimSuffix(out.Monitor, "/")+"/jsz", nil)
	if err != nil {
		return err
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return err
	}
	defer func() { _ = response.Body.Close() }()
	var answer struct {
		Config struct {
			SyncAlways bool `json:"sync_always"`
		} `json:"config"`
	}
	if err := json.NewDecoder(response.Body).Decode(&answer); err != nil {
		return fmt.Errorf("the monitor's answer cannot be read: %w", err)
	}
	if !answer.Config.SyncAlways {
		return errors.New("the monitored server does not have it")
	}
	return nil
}

// IsLoopback reports whether a host, with or without its port, can only be this machine.
func IsLoopback(host string) bool {
	if bare, _, err := net.SplitHostPort(host); err == nil {
		host = bare
	}
	address, err := netip.ParseAddr(host)
	return host == "localhost" || (err == nil && address.IsLoopback())
}
